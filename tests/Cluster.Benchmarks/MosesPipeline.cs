using System.Diagnostics;

namespace Cluster.Benchmarks;

/// <summary>Trains and tunes Moses on a corpus with its own scripts, ending in the binary files on which Moses2 is fastest.</summary>
internal sealed class MosesPipeline(Bench bench, Corpus corpus)
{
    private const string Reordering = "wbe-msd-bidirectional-fe";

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

    /// <summary>The tuned model on binary files.</summary>
    public string BinaryIni => In("binary.ini");

    /// <summary>The same model on text files, for <c>mtc import moses</c>.</summary>
    public string TextIni => In("text.ini");

    public double Train()
    {
        bench.EmptyFolder("moses", corpus.Name);
        string source = corpus.Plain(bench, "train", corpus.From);
        string target = corpus.Plain(bench, "train", corpus.To);
        var clock = Stopwatch.StartNew();
        Eflomal.Align(bench, source, target, In("aligned.grow-diag-final-and"));
        Job.Run(
            bench.Moses("bin/lmplz"),
            ["-o", "5", "-S", "2G", "-T", In(""), "--discount_fallback"],
            target,
            In("lm.arpa")
        );
        Job.Run(bench.Moses("bin/build_binary"), [In("lm.arpa"), In("lm.bin")]);
        Job.Run(
            bench.Moses("scripts/training/train-model.perl"),
            [
                "-root-dir",
                In(""),
                "-model-dir",
                In(""),
                "-corpus",
                Path.ChangeExtension(source, null),
                "-f",
                corpus.From,
                "-e",
                corpus.To,
                "-first-step",
                "4",
                "-last-step",
                "7",
                "-alignment",
                "grow-diag-final-and",
                "-reordering",
                Reordering,
                "-max-phrase-length",
                "7",
                "-score-options",
                "--GoodTuring",
                "-cores",
                $"{bench.Threads}",
                "-sort-buffer-size",
                "2G",
            ]
        );
        File.WriteAllLines(
            In("merged"),
            Corpus.ReadGzip(In("phrase-table.gz")).Zip(Corpus.ReadGzip(In($"reordering-table.{Reordering}.gz")), Merge)
        );
        Job.Run(
            bench.Moses("bin/CreateProbingPT"),
            [
                "--input-pt",
                In("merged"),
                "--output-dir",
                In("probing"),
                "--num-scores",
                "4",
                "--num-lex-scores",
                "6",
                "--log-prob",
            ]
        );
        double seconds = clock.Elapsed.TotalSeconds;
        File.Delete(In("merged"));
        return seconds;
    }

    public double Tune()
    {
        WriteInis(InitialWeights);
        Job job = Job.Run(
            bench.Moses("scripts/training/mert-moses.pl"),
            [
                corpus.Plain(bench, "dev", corpus.From),
                corpus.Plain(bench, "dev", corpus.To),
                bench.Moses("bin/moses2"),
                BinaryIni,
                "--working-dir",
                In("tuning"),
                "--mertdir",
                bench.Moses("bin"),
                "--no-filter-phrase-table",
                "--batch-mira",
                "--return-best-dev",
                "--maximum-iterations",
                "10",
                "--nbest",
                "100",
                "--decoder-flags",
                string.Join(' ', SearchFlags(400)),
            ]
        );
        string tuned = File.ReadAllText(In("tuning/moses.ini"));
        WriteInis(tuned[tuned.IndexOf("[weight]", StringComparison.Ordinal)..]);
        return job.Seconds;
    }

    public Job Translate(string input, string output, int popLimit, params string[] flags) =>
        Job.Run(bench.Moses("bin/moses2"), ["-f", BinaryIni, .. SearchFlags(popLimit), .. flags], input, output);

    private static string Merge(string phrase, string reordering)
    {
        int scores = reordering.LastIndexOf("||| ", StringComparison.Ordinal) + 4;
        return phrase.AsSpan().StartsWith(reordering.AsSpan(0, scores))
            ? $"{phrase} {{{{LexRO {reordering[scores..].Trim()}}}}}"
            : throw new InvalidOperationException($"The phrase and reordering tables are out of step at: {phrase}");
    }

    private string[] SearchFlags(int popLimit) =>
        [
            "-threads",
            $"{bench.Threads}",
            "-search-algorithm",
            "1",
            "-cube-pruning-pop-limit",
            $"{popLimit}",
            "-stack",
            $"{popLimit}",
        ];

    private string In(string name) => Path.Combine(bench.Folder("moses", corpus.Name), name);

    private void WriteInis(string weights)
    {
        File.WriteAllText(BinaryIni, Ini($"ProbingPT path={In("probing")}", "property-index=0", In("lm.bin")));
        File.WriteAllText(
            TextIni,
            Ini("PhraseDictionaryMemory path=phrase-table.gz", $"path=reordering-table.{Reordering}.gz", "lm.arpa")
        );

        string Ini(string phrases, string reordering, string lm) =>
            $"""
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
                {phrases} name=TranslationModel0 num-features=4 input-factor=0 output-factor=0 table-limit=20
                LexicalReordering name=LexicalReordering0 num-features=6 type={Reordering}-allff input-factor=0 output-factor=0 {reordering}
                Distortion
                KENLM name=LM0 factor=0 order=5 path={lm}

                {weights}

                """;
    }
}
