using System.Globalization;
using Cluster.Engine.Primitives;
using Cluster.Engine.Tests.Models.LanguageModels;
using Cluster.Engine.Training.Import;
using Cluster.Engine.Translating;
using Cluster.Engine.Work;

namespace Cluster.Engine.Tests.Systems.Phrase;

/// <summary>A small random phrase model, which can be written in Moses's formats and imported.</summary>
internal sealed class RandomPhraseModel
{
    public const int TableScores = 2;
    public const int ReorderingScores = 6;

    private const int SourceWords = 4;
    private const int SingleWordSources = 4;
    private const int LongerSources = 5;

    // The language model does not know the last of these.
    private static readonly string[] TargetWords = ["a", "b", "c", "d"];

    private readonly List<Pair> _pairs = [];

    public RandomPhraseModel(SeededRandom random)
    {
        LanguageModel = ReferenceLanguageModel.Random(
            random,
            TargetWords[..^1],
            order: 1 + random.Next(4),
            ngramsPerOrder: 12
        );
        DistortionLimit = random.Next(6);
        LanguageModelWeight = RandomWeight(random);
        DistortionWeight = RandomWeight(random);
        WordPenaltyWeight = RandomWeight(random);
        PhrasePenaltyWeight = RandomWeight(random);
        TableWeights = Repeat(TableScores, () => RandomWeight(random));
        ReorderingWeights = Repeat(ReorderingScores, () => RandomWeight(random));

        HashSet<string> sources = [];
        for (int attempt = 0; attempt < SingleWordSources + LongerSources; attempt++)
        {
            int length = attempt < SingleWordSources ? 1 : 2 + random.Next(2);
            string source = string.Join(' ', Sentence(random, length));
            if (sources.Add(source))
            {
                AddTranslations(source, random);
            }
        }
    }

    public IReadOnlyList<Pair> Pairs => _pairs;

    public ReferenceLanguageModel LanguageModel { get; }

    public int DistortionLimit { get; }

    public double LanguageModelWeight { get; }

    public double DistortionWeight { get; }

    public double WordPenaltyWeight { get; }

    public double PhrasePenaltyWeight { get; }

    public double[] TableWeights { get; }

    /// <summary>Three for a phrase's own orientation, and then three for the next phrase's.</summary>
    public double[] ReorderingWeights { get; }

    public static string[] Sentence(SeededRandom random, int length) =>
        Repeat(length, () => $"s{random.Next(SourceWords)}");

    /// <summary>
    /// Writes the Moses files into a folder, imports them into its subfolder "model", and opens that.
    /// </summary>
    public Translator Import(TempFolder folder)
    {
        folder.Write("phrases", _pairs.Select(pair => $"{TableLine(pair, pair.TableProbs)} ||| 0-0"));
        folder.Write("reordering", _pairs.Select(pair => TableLine(pair, pair.ReorderingProbs)));
        folder.Write("lm", LanguageModel.ToString());
        string ini = folder.Write(
            "moses.ini",
            $"""
            [distortion-limit]
            {DistortionLimit}
            [feature]
            KENLM name=LM0 path=lm
            Distortion
            WordPenalty
            PhrasePenalty
            PhraseDictionaryMemory name=TM0 num-features={TableScores} path=phrases
            LexicalReordering type=wbe-msd-bidirectional-fe-allff path=reordering
            [weight]
            LM0= {Numbers(LanguageModelWeight)}
            Distortion0= {Numbers(DistortionWeight)}
            WordPenalty0= {Numbers(WordPenaltyWeight)}
            PhrasePenalty0= {Numbers(PhrasePenaltyWeight)}
            TM0= {Numbers(TableWeights)}
            LexicalReordering0= {Numbers(ReorderingWeights)}
            """
        );
        MosesImporter.Import(ini, "xx", "yy", folder["model"], null, new WorkContext { Threads = 1 });
        return Translator.Open(folder["model"]);
    }

    /// <summary>From -0.2 to 0.99, so that search also meets some negative weights.</summary>
    private static double RandomWeight(SeededRandom random) => (random.Next(120) - 20) / 100.0;

    private static double RandomProbability(SeededRandom random) => (1 + random.Next(1000)) / 1000.0;

    private static T[] Repeat<T>(int count, Func<T> make) => [.. Enumerable.Range(0, count).Select(_ => make())];

    private static string Numbers(params double[] values) =>
        string.Join(' ', values.Select(value => value.ToString(CultureInfo.InvariantCulture)));

    private static string TableLine(Pair pair, double[] scores) =>
        $"{pair.Source} ||| {pair.Target} ||| {Numbers(scores)}";

    private void AddTranslations(string source, SeededRandom random)
    {
        HashSet<string> targets = [];
        int attempts = 1 + random.Next(2);
        for (int attempt = 0; attempt < attempts; attempt++)
        {
            string[] words = Repeat(1 + random.Next(3), () => TargetWords[random.Next(TargetWords.Length)]);
            string target = string.Join(' ', words);
            if (targets.Add(target))
            {
                double[] tableProbs = Repeat(TableScores, () => RandomProbability(random));
                double[] reorderingProbs = Repeat(ReorderingScores, () => RandomProbability(random));
                _pairs.Add(new Pair(source, target, tableProbs, reorderingProbs));
            }
        }
    }

    internal sealed record Pair(string Source, string Target, double[] TableProbs, double[] ReorderingProbs);
}
