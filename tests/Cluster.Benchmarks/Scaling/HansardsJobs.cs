using Cluster.Benchmarks.Harness;

namespace Cluster.Benchmarks.Scaling;

/// <summary>
/// The work that the cluster's benchmarks time, with the Hansards model that the training benchmark leaves behind.
/// </summary>
internal static class HansardsJobs
{
    public const string ModelName = "hansards";

    public static void Push(Bench bench, RunningNode core, params string[] options) =>
        core.Run(["model", "push", bench.HansardsModel, "--name", ModelName, .. options]);

    /// <summary>Writes a file of several copies of <c>bulk.fr</c>, in place of the last such file.</summary>
    public static string WriteBulk(Bench bench, int copies)
    {
        string path = Path.Combine(bench.Folder("cluster"), "input");
        byte[] bulk = File.ReadAllBytes(Corpus.Hansards.Plain(bench, "bulk", "fr"));
        using FileStream file = File.Create(path);
        for (int copy = 0; copy < copies; copy++)
        {
            file.Write(bulk);
        }

        // Otherwise the system would write it to disk during a timed run.
        file.Flush(flushToDisk: true);
        return path;
    }

    /// <summary>
    /// Translates on a cluster. The time is that of the client's whole command, with upload and download.
    /// </summary>
    public static ProcessRun Translate(RunningNode core, string input, string output) =>
        core.RunJob("translate", "--model", ModelName, "--input", input, "--output", output);

    /// <summary>Translates with no cluster.</summary>
    public static ProcessRun Pipe(Bench bench, string input, string output) =>
        bench.RunMtc(["translate", "--model", bench.HansardsModel], input, output);
}
