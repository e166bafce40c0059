using Cluster.Benchmarks.Harness;

namespace Cluster.Benchmarks.Learning;

/// <summary>What corrected sentences do to the quality of other sentences.</summary>
internal static class CorrectionsBenchmark
{
    // As many as Takeda integrated.
    private const int CorrectedPairs = 770;

    /// <summary>
    /// The model is tuned on the dev pairs that are not learned, so it has never seen those that are.
    /// </summary>
    public static void Patterns(Bench bench)
    {
        var corpus = new Corpus("tatoeba-en-fr", "en", "fr");
        string model = bench.EmptyFolder("learning");
        PairFiles corrections = WritePairs(bench, corpus, "dev", ..CorrectedPairs);
        PairFiles dev = WritePairs(bench, corpus, "dev", CorrectedPairs..);
        string[] devOptions = ["--dev-source", dev.Source, "--dev-target", dev.Target];
        bench.RunMtc([.. corpus.TrainCall(bench, model), .. devOptions, "--systems", "phrase,pattern"]);
        WriteTestBleu();

        ProcessRun learning = Learn(bench, model, corrections);
        string output = bench.ScratchFile("corrected");
        bench.RunMtc(["translate", "--model", model, "--system", "pattern"], corrections.Source, output);
        string[] translations = Outputs.ReadLines(output, CorrectedPairs);
        int exact = translations.Zip(File.ReadLines(corrections.Target)).Count(pair => pair.First == pair.Second);
        Console.WriteLine($"{learning.Output}In {learning.Seconds:F1} s. Exact: {exact} of {CorrectedPairs}.");
        WriteTestBleu();

        void WriteTestBleu()
        {
            double phrase = bench.BleuOn(corpus, "test", model, "--system", "phrase");
            double pattern = bench.BleuOn(corpus, "test", model, "--system", "pattern");
            Console.WriteLine($"Test BLEU: phrase {phrase:F2}, pattern {pattern:F2}.");
        }
    }

    /// <summary>A Europarl model learns from Multi30k, and is tested on both.</summary>
    public static void Domain(Bench bench)
    {
        string model = bench.EmptyFolder("learning");
        bench.RunMtc([.. Corpus.Europarl.TrainCall(bench, model), .. Corpus.Europarl.DevOptions(bench)]);
        WriteTestBleu("Before");
        ProcessRun learning = Learn(bench, model, WritePairs(bench, Corpus.Multi30k, "train", ..CorrectedPairs));
        WriteTestBleu($"After {learning.Seconds:F1} s of learning");

        void WriteTestBleu(string when)
        {
            double newDomain = bench.BleuOn(Corpus.Multi30k, "test", model);
            double oldDomain = bench.BleuOn(Corpus.Europarl, "test", model);
            Console.WriteLine($"{when}: Multi30k {newDomain:F2}, Europarl {oldDomain:F2}.");
        }
    }

    private static ProcessRun Learn(Bench bench, string model, PairFiles pairs) =>
        ProcessRun.Of(bench.Mtc, ["learn", "--model", model, "--source", pairs.Source, "--target", pairs.Target]);

    private static PairFiles WritePairs(Bench bench, Corpus corpus, string set, Range lines)
    {
        return new PairFiles(WriteSide(corpus.From), WriteSide(corpus.To));

        string WriteSide(string language) =>
            bench.WriteScratchFile($"{set}.{lines.Start}.{language}", corpus.Lines(bench, set, language)[lines]);
    }

    private sealed record PairFiles(string Source, string Target);
}
