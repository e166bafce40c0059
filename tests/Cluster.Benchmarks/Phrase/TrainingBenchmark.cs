using Cluster.Benchmarks.Harness;
using Cluster.Benchmarks.Peers;

namespace Cluster.Benchmarks.Phrase;

/// <summary>
/// Time to train, time to tune and test BLEU, for mtc and, if its path is given, for Moses. It leaves the models behind
/// for the other benchmarks.
/// </summary>
internal static class TrainingBenchmark
{
    public static void Run(Bench bench, string only, string preset)
    {
        Table.Header("Corpus", "Engine", "Training, s", "Tuning, s", "Test BLEU");
        foreach (Corpus corpus in Corpus.All.Where(corpus => corpus.Name.Contains(only, StringComparison.Ordinal)))
        {
            if (bench.MosesRoot is not null)
            {
                RunMoses(bench, corpus);
            }

            for (int seed = 1; seed <= bench.Repeats; seed++)
            {
                RunMtc(bench, corpus, preset, seed);
            }
        }
    }

    private static void RunMoses(Bench bench, Corpus corpus)
    {
        var moses = new MosesPipeline(bench, corpus);
        double trainingSeconds = moses.Train();
        double tuningSeconds = moses.Tune();
        string output = bench.ScratchFile(corpus.Name);
        moses.Translate(corpus.Plain(bench, "test", corpus.From), output, MosesPipeline.DefaultPopLimit);
        double bleu = bench.Bleu(output, corpus.Packed(bench, "test", corpus.To), corpus.BleuTokenizer);
        Table.Row(corpus.Name, "Moses", $"{trainingSeconds:F1}", $"{tuningSeconds:F1}", $"{bleu:F2}");
    }

    private static void RunMtc(Bench bench, Corpus corpus, string preset, int seed)
    {
        string model = bench.ModelFolder(corpus, preset);
        Directory.Delete(model, recursive: true);
        ProcessRun training = bench.RunMtc([
            .. corpus.TrainCall(bench, model),
            "--no-tune",
            "--preset",
            preset,
            "--seed",
            $"{seed}",
        ]);

        // The networks rerank the lists of a tuned phrase system, so their time to tune includes that system's.
        string[] systems = preset == Bench.DefaultPreset ? ["phrase"] : ["phrase", "neural"];
        double tuningSeconds = 0;
        foreach (string system in systems)
        {
            tuningSeconds += bench
                .RunMtc([.. corpus.TuneCall(bench, model), "--system", system, "--seed", $"{seed}"])
                .Seconds;
            double bleu = bench.BleuOn(corpus, "test", model, "--system", system);
            Table.Row(
                corpus.Name,
                $"mtc {system}, seed {seed}",
                $"{training.Seconds:F1}",
                $"{tuningSeconds:F1}",
                $"{bleu:F2}"
            );
        }
    }
}
