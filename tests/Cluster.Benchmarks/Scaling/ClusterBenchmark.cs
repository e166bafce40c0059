using Cluster.Benchmarks.Harness;

namespace Cluster.Benchmarks.Scaling;

/// <summary>
/// Times clusters of real processes on this machine. Each output is compared with the pipe's or another run's.
/// </summary>
internal sealed class ClusterBenchmark(Bench bench)
{
    // The overhead is measured on enough input to keep the pipe busy for a minute, with some to spare.
    private const double OverheadSeconds = 68;
    private const int ScalingCopies = 3;
    private const int GrowthCopies = 10;

    private readonly string _output = bench.ScratchFile("cluster");

    /// <summary>
    /// As many one-thread workers as the pipe has threads. The workers have already run a job, while the pipe's time
    /// includes starting and checking the model.
    /// </summary>
    public void Overhead()
    {
        double secondsPerCopy = HansardsJobs.Pipe(bench, HansardsJobs.WriteBulk(bench, copies: 2), _output).Seconds / 2;
        using var core = RunningNode.Core(bench);
        HansardsJobs.Push(bench, core);
        core.AddWorkers(bench.Threads);
        TranslateBulk(core, copies: 1);

        string input = HansardsJobs.WriteBulk(bench, (int)Math.Ceiling(OverheadSeconds / secondsPerCopy));
        Table.Header("Lines", "Pipe, s", "Cluster, s", "More");
        for (int repeat = 0; repeat < bench.Repeats; repeat++)
        {
            double pipe = HansardsJobs.Pipe(bench, input, _output).Seconds;
            string expected = Outputs.Digest(_output);
            double cluster = HansardsJobs.Translate(core, input, _output).Seconds;
            Outputs.CheckSame("translations", expected, Outputs.Digest(_output));
            Table.Row(
                $"{File.ReadLines(input).Count():N0}",
                $"{pipe:F1}",
                $"{cluster:F1}",
                $"{(cluster / pipe) - 1:P1}"
            );
        }
    }

    public void TranslationScaling() => CompareOneWorkerWithTwo("Translating", core =>
        {
            ProcessRun run = TranslateBulk(core, ScalingCopies);
            return new JobResult(run.Seconds, Outputs.Digest(_output));
        });

    public void TuningScaling(string optimizer) => CompareOneWorkerWithTwo($"Tuning by {optimizer}", core =>
        {
            ProcessRun run = core.RunJob([
                .. Corpus.Hansards.TuneCall(bench, HansardsJobs.ModelName),
                "--optimizer",
                optimizer,
            ]);
            return new JobResult(run.Seconds, run.Output);
        });

    /// <summary>
    /// Each size gets new processes, after the model was pushed and fetched, so that those peaks hide nothing.
    /// </summary>
    public void Growth()
    {
        using (var core = RunningNode.Core(bench))
        {
            HansardsJobs.Push(bench, core);
            core.AddWorkers(1);
            HansardsJobs.Translate(core, Corpus.Hansards.Plain(bench, "dev", "fr"), _output);
        }

        Usage small = MeasureUsage(copies: 1);
        string oneCopy = File.ReadAllText(_output);
        Usage large = MeasureUsage(GrowthCopies);
        Outputs.CheckSame(
            "translations",
            string.Concat(Enumerable.Repeat(oneCopy, GrowthCopies)),
            File.ReadAllText(_output)
        );

        Table.Header("", "bulk.fr", $"{GrowthCopies} times", "Ratio");
        WriteRow("Time, s", usage => usage.Seconds);
        WriteRow("Client, MB", usage => usage.ClientMegabytes);
        WriteRow("Core node, MB", usage => usage.CoreMegabytes);
        WriteRow("The larger worker, MB", usage => usage.WorkerMegabytes);

        void WriteRow(string name, Func<Usage, double> figure) =>
            Table.Row(name, $"{figure(small):F1}", $"{figure(large):F1}", $"{figure(large) / figure(small):F2}");
    }

    private static string ListSeconds(List<JobResult> results) =>
        string.Join(", ", results.Select(result => $"{result.Seconds:F2}"));

    private static double MedianSeconds(List<JobResult> results) =>
        Statistics.Median(results.Select(result => result.Seconds));

    /// <summary>
    /// A cluster of one worker and a cluster of two take turns, so that a change in the machine's speed meets both.
    /// Each first runs the job once untimed, so that it has the model and its code is compiled.
    /// </summary>
    private void CompareOneWorkerWithTwo(string name, Func<RunningNode, JobResult> runJob)
    {
        if (Environment.GetEnvironmentVariable("MTC_DATABASE") is not null)
        {
            throw new InvalidOperationException(
                "This benchmark runs two clusters, which cannot share a database. Unset MTC_DATABASE."
            );
        }

        using var small = RunningNode.Core(bench);
        using var large = RunningNode.Core(bench, "second-core");
        small.AddWorkers(1);
        large.AddWorkers(2);
        PushAndRun(small);
        PushAndRun(large);

        List<JobResult> one = [];
        List<JobResult> two = [];
        for (int repeat = 0; repeat < bench.Repeats; repeat++)
        {
            one.Add(PushAndRun(small));
            two.Add(PushAndRun(large));
        }

        Outputs.CheckSame("results", one.Concat(two).Select(result => result.Output));
        Table.Header("Job", "One worker, s", "Two workers, s", "Ratio of medians");
        Table.Row(name, ListSeconds(one), ListSeconds(two), $"{MedianSeconds(one) / MedianSeconds(two):F2}");

        // A tuning job makes a new version of the model, which pushing again takes back.
        JobResult PushAndRun(RunningNode core)
        {
            HansardsJobs.Push(bench, core);
            JobResult result = runJob(core);
            Console.Error.WriteLine(
                $"{result.Seconds:F2} s; the core node has used {core.ProcessorSeconds:F2} s so far."
            );
            return result;
        }
    }

    private ProcessRun TranslateBulk(RunningNode core, int copies) =>
        HansardsJobs.Translate(core, HansardsJobs.WriteBulk(bench, copies), _output);

    private Usage MeasureUsage(int copies)
    {
        using var core = RunningNode.Core(bench);
        core.AddWorkers(2);
        ProcessRun client = TranslateBulk(core, copies);
        return new Usage(
            client.Seconds,
            client.PeakMegabytes,
            core.PeakMegabytes,
            core.Workers.Max(worker => worker.PeakMegabytes)
        );
    }

    /// <summary>A job's time, and its output or the digest of that.</summary>
    private sealed record JobResult(double Seconds, string Output);

    /// <summary>A job's time, and the peak memory of each kind of process.</summary>
    private sealed record Usage(double Seconds, double ClientMegabytes, double CoreMegabytes, double WorkerMegabytes);
}
