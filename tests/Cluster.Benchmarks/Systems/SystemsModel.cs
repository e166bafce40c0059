using Cluster.Benchmarks.Harness;

namespace Cluster.Benchmarks.Systems;

/// <summary>Trains and tunes a model of several systems, with the treebanks of both its languages.</summary>
internal static class SystemsModel
{
    private static readonly Dictionary<string, string[]> TreebanksByLanguage = new()
    {
        ["en"] = ["en-ewt-train"],
        ["de"] = ["de-gsd-dev", "de-pud", "de-lit"],
        ["fr"] = ["fr-sequoia-train"],
        ["zh"] = ["zh-gsd-v1-train", "zh-gsdsimp-dev", "zh-pud"],
    };

    /// <summary>
    /// Returns the model's folder. It always trains, since a model left by another build would mislead.
    /// </summary>
    public static string Train(Bench bench, Corpus corpus, string[] systems)
    {
        string model = bench.EmptyFolder("systems", corpus.Name);
        ProcessRun training = bench.RunMtc(TrainCall(bench, corpus, systems, model));
        Console.WriteLine($"Trained and tuned in {training.Seconds:F0} s.");
        return model;
    }

    public static string[] TrainCall(Bench bench, Corpus corpus, string[] systems, string model)
    {
        List<string> call = [.. corpus.TrainCall(bench, model), .. corpus.DevOptions(bench)];
        call.AddRange("--systems", string.Join(',', systems));
        call.AddRange(["--source-treebank", .. TreebanksByLanguage[corpus.From].Select(bench.Treebank)]);
        call.AddRange(["--target-treebank", .. TreebanksByLanguage[corpus.To].Select(bench.Treebank)]);
        return [.. call];
    }
}
