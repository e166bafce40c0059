using System.Diagnostics;
using System.Globalization;
using Cluster.Benchmarks.Harness;

namespace Cluster.Benchmarks.Peers;

/// <summary>
/// Trains and tunes Moses on a corpus with its own scripts, ending in the binary files on which Moses2 is fastest.
/// </summary>
internal sealed class MosesPipeline(Bench bench, Corpus corpus)
{
    /// <summary>The cube pruning pop limit at which Moses is tuned and scored.</summary>
    public const int DefaultPopLimit = 400;

    private const string Reordering = "wbe-msd-bidirectional-fe";
    private const string ReorderingTable = $"reordering-table.{Reordering}.gz";
    private const string PhraseTable = "phrase-table.gz";
    private const string FieldSeparator = "||| ";

    private const string InitialWeights = """
        [weight]
        UnknownWordPenalty0= 1
        WordPenalty0= -1
        PhrasePenalty0= 0.2
        TranslationModel0= 0.2 0.2 0.2 0.2
        LexicalReordering0= 0.3 0.3 0.3 0.3 0.3 0.3
        Distortion0= 0.3
        LM0= 0.5
        """;

    /// <summary>The tuned model on text files, for <c>mtc import moses</c>.</summary>
    public string TextIni => In("text.ini");

    /// <summary>The same model on binary files.</summary>
    private string BinaryIni => In("binary.ini");

    /// <summary>Goes from the corpus to binary files, and returns the seconds that took.</summary>
    public double Train()
    {
        bench.EmptyFolder("moses", corpus.Name);
        string source = corpus.Plain(bench, "train", corpus.From);
        string target = corpus.Plain(bench, "train", corpus.To);
        var clock = Stopwatch.StartNew();
        Eflomal.Align(bench, source, target, In("aligned.grow-diag-final-and"));
        BuildLanguageModel(target);
        ExtractPhrases(corpusStem: Path.ChangeExtension(source, null));
        BuildProbingTable();
        return clock.Elapsed.TotalSeconds;
    }

    /// <summary>Runs ten rounds of batch MIRA, and returns the seconds that took.</summary>
    public double Tune()
    {
        WriteInis(InitialWeights);
        List<string> args = [corpus.Plain(bench, "dev", corpus.From), corpus.Plain(bench, "dev", corpus.To)];
        args.AddRange(bench.Moses("bin/moses2"), BinaryIni, "--working-dir", In("tuning"));
        args.AddRange("--mertdir", bench.Moses("bin"), "--no-filter-phrase-table");
        args.AddRange("--batch-mira", "--return-best-dev", "--maximum-iterations", "10", "--nbest", "100");
        args.AddRange("--decoder-flags", string.Join(' ', SearchFlags(DefaultPopLimit)));
        ProcessRun tuning = ProcessRun.Of(bench.Moses("scripts/training/mert-moses.pl"), [.. args]);

        string tuned = File.ReadAllText(In("tuning/moses.ini"));
        WriteInis(tuned[tuned.IndexOf("[weight]", StringComparison.Ordinal)..]);
        return tuning.Seconds;
    }

    public ProcessRun Translate(string input, string output, int popLimit, params string[] flags) =>
        ProcessRun.Of(bench.Moses("bin/moses2"), ["-f", BinaryIni, .. SearchFlags(popLimit), .. flags], input, output);

    /// <summary>
    /// The mean model score of Moses2's best translations. It does not come from <c>-n-best-list FILE 1</c>, which
    /// writes two lines for a sentence and so would average second-best scores in.
    /// </summary>
    public double MeanScore(SpeedInput input, int popLimit)
    {
        string output = bench.ScratchFile("moses.scored");
        Translate(input.Path, output, popLimit, "-output-hypo-score");
        string[] lines = Outputs.ReadLines(output, input.Lines);
        return lines.Average(line => double.Parse(Outputs.Words(line)[0], CultureInfo.InvariantCulture));
    }

    /// <summary>A line of the phrase table with the reordering scores of its pair as a property.</summary>
    private static string WithReordering(string phraseLine, string reorderingLine)
    {
        int scoresStart = reorderingLine.LastIndexOf(FieldSeparator, StringComparison.Ordinal) + FieldSeparator.Length;
        if (!phraseLine.AsSpan().StartsWith(reorderingLine.AsSpan(0, scoresStart)))
        {
            throw new InvalidOperationException($"The phrase and reordering tables are out of step at: {phraseLine}");
        }

        return phraseLine + " {{LexRO " + reorderingLine[scoresStart..].Trim() + "}}";
    }

    private static string Ini(string phrases, string reordering, string languageModel, string weights)
    {
        const string Factors = "input-factor=0 output-factor=0";
        return $"""
            [input-factors]
            0

            [mapping]
            0 T 0

            [distortion-limit]
            6

            [feature]
            UnknownWordPenalty
            WordPenalty
            PhrasePenalty
            {phrases} name=TranslationModel0 num-features=4 {Factors} table-limit=20
            LexicalReordering name=LexicalReordering0 num-features=6 type={Reordering}-allff {Factors} {reordering}
            Distortion
            KENLM name=LM0 factor=0 order=5 path={languageModel}

            {weights}

            """;
    }

    private void BuildLanguageModel(string text)
    {
        ProcessRun.Of(
            bench.Moses("bin/lmplz"),
            ["-o", "5", "-S", "2G", "-T", In(""), "--discount_fallback"],
            text,
            In("lm.arpa")
        );
        ProcessRun.Of(bench.Moses("bin/build_binary"), [In("lm.arpa"), In("lm.bin")]);
    }

    /// <summary>Steps 4 to 7 of Moses's script: word translations, extraction, scoring and reordering.</summary>
    private void ExtractPhrases(string corpusStem)
    {
        List<string> args = ["-root-dir", In(""), "-model-dir", In(""), "-first-step", "4", "-last-step", "7"];
        args.AddRange("-corpus", corpusStem, "-f", corpus.From, "-e", corpus.To);
        args.AddRange("-alignment", "grow-diag-final-and", "-reordering", Reordering);
        args.AddRange("-max-phrase-length", "7", "-score-options", "--GoodTuring");
        args.AddRange("-cores", $"{bench.Threads}", "-sort-buffer-size", "2G");
        ProcessRun.Of(bench.Moses("scripts/training/train-model.perl"), [.. args]);
    }

    private void BuildProbingTable()
    {
        string merged = In("merged");
        File.WriteAllLines(
            merged,
            Corpus.ReadGzip(In(PhraseTable)).Zip(Corpus.ReadGzip(In(ReorderingTable)), WithReordering)
        );
        string[] scores = ["--num-scores", "4", "--num-lex-scores", "6", "--log-prob"];
        ProcessRun.Of(
            bench.Moses("bin/CreateProbingPT"),
            ["--input-pt", merged, "--output-dir", In("probing"), .. scores]
        );
        File.Delete(merged);
    }

    private string[] SearchFlags(int popLimit)
    {
        string[] cubePruning = ["-search-algorithm", "1", "-cube-pruning-pop-limit", $"{popLimit}"];
        return ["-threads", $"{bench.Threads}", .. cubePruning, "-stack", $"{popLimit}"];
    }

    private string In(string name) => Path.Combine(bench.Folder("moses", corpus.Name), name);

    private void WriteInis(string weights)
    {
        File.WriteAllText(BinaryIni, Ini($"ProbingPT path={In("probing")}", "property-index=0", In("lm.bin"), weights));
        File.WriteAllText(
            TextIni,
            Ini($"PhraseDictionaryMemory path={PhraseTable}", $"path={ReorderingTable}", "lm.arpa", weights)
        );
    }
}
