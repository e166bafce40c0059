using Cluster.Benchmarks.Harness;

namespace Cluster.Benchmarks.Systems;

/// <summary>An analyser to train and test.</summary>
/// <param name="Name">What <c>--only</c> and the table call it.</param>
/// <param name="Language">Its language's code.</param>
/// <param name="Treebanks">What it learns from.</param>
/// <param name="Tests">What it is scored on.</param>
/// <param name="Corpus">A corpus whose tokens, case and script it must adapt to, if any.</param>
internal sealed record AnalyserSetup(
    string Name,
    string Language,
    string[] Treebanks,
    string[] Tests,
    Corpus? Corpus = null
)
{
    public const string EwtTest = "en-ewt-test";

    /// <summary>The one test set that has chunks and no trees.</summary>
    public const string ChunkTest = "conll2000/test";

    private const string EwtTrain = "en-ewt-train";
    private const string ChunkTrain = "conll2000/train";
    private const string ChineseTest = "zh-gsdsimp-test";

    private static readonly Corpus LowerCaseEnglish = new("multi30k-tok", "en", "de");
    private static readonly Corpus SimplifiedChinese = new("tatoeba-en-zh", "zh", "en");
    private static readonly string[] TraditionalChinese = ["zh-gsd-v1-train", "zh-pud"];

    public static AnalyserSetup Ewt { get; } = new("ewt", "en", [EwtTrain], [EwtTest]);

    public static IReadOnlyList<AnalyserSetup> All { get; } =
    [
        Ewt,
        new("conll2000", "en", [ChunkTrain], [ChunkTest]),
        new("both", "en", [EwtTrain, ChunkTrain], [EwtTest, ChunkTest]),
        new("lower-ewt", "en", [EwtTrain], [EwtTest], LowerCaseEnglish),
        new("lower-conll2000", "en", [ChunkTrain], [ChunkTest], LowerCaseEnglish),
        new("lower-both", "en", [EwtTrain, ChunkTrain], [EwtTest, ChunkTest], LowerCaseEnglish),
        new("french", "fr", ["fr-sequoia-train"], ["fr-sequoia-test"]),
        new("german", "de", ["de-gsd-dev", "de-pud", "de-lit"], ["de-gsd-test"]),
        new("traditional", "zh", TraditionalChinese, [ChineseTest]),
        new("matched", "zh", TraditionalChinese, [ChineseTest], SimplifiedChinese),
        new("chinese", "zh", [.. TraditionalChinese, "zh-gsdsimp-dev"], [ChineseTest], SimplifiedChinese),
    ];

    /// <summary>A name with a folder is a CoNLL-2000 file, and any other is a treebank in CoNLL-U.</summary>
    public static string PathOf(Bench bench, string name) =>
        name.Contains('/') ? Path.Combine(bench.Data, $"{name}.txt.gz") : bench.Treebank(name);

    public string Model(Bench bench) => Path.Combine(bench.Folder("analysis"), Name);

    public ProcessRun Train(Bench bench)
    {
        string[] treebanks = ["--source-treebank", .. Treebanks.Select(name => PathOf(bench, name))];
        if (Corpus is null)
        {
            return bench.RunMtc(["train", "--from", Language, "--to", "und", "--model", Model(bench), .. treebanks]);
        }

        return bench.RunMtc([.. Corpus.TrainCall(bench, Model(bench)), "--no-tune", .. treebanks]);
    }
}
