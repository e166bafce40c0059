namespace Cluster.EndToEnd.Tests.Faults;

/// <summary>
/// A translation job and a tuning job that run at the same time, so that every fault hits both kinds. They crawl
/// because of the <see cref="SlowDisk"/>, until this class hurries them on.
/// </summary>
internal sealed class JobPair : IDisposable
{
    private const int TasksHurriedAtATime = 4;

    // A task this far beyond the furthest result cannot have been handed out yet.
    private const int TasksBeyondThoseBegun = 6;

    // After this stage, the workload's tuning may end at any moment.
    private const int LastSafeTuningStage = 10;

    private readonly TestCluster _cluster;
    private readonly Workload _workload;
    private readonly Action<string> _record;
    private readonly string[] _expectedLines;
    private readonly string _outputFile;
    private readonly string _tunedModel;

    // The node that the clients call.
    private TestHost _core;

    /// <summary>Starts both jobs, and waits until the cluster has accepted them.</summary>
    /// <param name="cluster">Where the jobs run.</param>
    /// <param name="workload">Their input, and the results to expect.</param>
    /// <param name="number">
    /// A number that no other pair has. It chooses the node that the clients call. The input is also rotated by this
    /// many lines, because a cluster would answer an input that it has seen from the earlier job.
    /// </param>
    /// <param name="record">Adds a line to the history of the run.</param>
    public JobPair(TestCluster cluster, Workload workload, int number, Action<string> record)
    {
        _cluster = cluster;
        _workload = workload;
        _record = record;
        _core = cluster.Cores[number % cluster.Cores.Length];

        TranslatedLines lines = workload.ShortLines.Rotate(number);
        string input = cluster.Folder.Write("in", lines.Source);
        string name = $"m{Guid.NewGuid():N}";
        _expectedLines = lines.Target;
        _outputFile = cluster.Folder[$"{name}.en"];
        _tunedModel = workload.CopyModelTo(cluster.Folder[name]);

        Translation = new RunningJob(cluster, _core, $"translate --model toy --input {input} --output {_outputFile}");
        Tuning = new RunningJob(cluster, _core, workload.TuneCall(_tunedModel));
        Translation.WaitForId();
        Tuning.WaitForId();
    }

    public RunningJob Translation { get; }

    public RunningJob Tuning { get; }

    public bool AreUnderWay => Translation.IsUnderWay && Tuning.IsUnderWay;

    /// <summary>Whether too little is left for another fault to be sure of finding both jobs running.</summary>
    public bool AreNearlyDone =>
        Translation.Progress.First > _expectedLines.Length * 3 / 4
        || Tuning.Progress.Stage > LastSafeTuningStage
        || Translation.HasEnded
        || Tuning.HasEnded;

    private RunningJob[] Both => [Translation, Tuning];

    /// <summary>Lets a few more tasks of each job through at full speed.</summary>
    public void HurryAFewTasks()
    {
        long line = Translation.Progress.First + (TasksHurriedAtATime * Workload.LinesPerTask);
        Translation.Hurry(TaskPosition.AtLine(line));
        Tuning.Hurry(TaskPosition.StartOfStage(Tuning.Progress.Stage + 1));
    }

    /// <summary>
    /// Waits for progress that shows that the cluster works again, because no task that was already under way could
    /// give it. The translation's output must be ready, without a gap, beyond every task that had begun. The tuning
    /// must complete its stage and store a result of the next.
    /// </summary>
    public void WaitForProgress()
    {
        long beyondThoseBegun = Translation.Progress.First + (TasksBeyondThoseBegun * Workload.LinesPerTask);
        long line = Math.Min(_expectedLines.Length, beyondThoseBegun);
        int nextStage = Tuning.Progress.Stage + 1;
        Translation.Hurry(TaskPosition.AtLine(line));
        Tuning.Hurry(TaskPosition.StartOfStage(nextStage));

        WaitUntil("the tuning to go on", () => Tuning.Progress.Stage >= nextStage || Tuning.HasEnded);
        WaitUntil("the translation to go on", () => OutputIsReadyUpTo(line));
    }

    public void KillClients()
    {
        Translation.Client.Kill();
        Tuning.Client.Kill();
    }

    public void RestartClients(TestHost core)
    {
        _core = core;
        Translation.RestartClient(core);
        Tuning.RestartClient(core);
    }

    /// <summary>Lets both jobs finish, and compares their clients' files with those of local commands.</summary>
    public void FinishAndVerify()
    {
        Translation.Hurry(TaskPosition.End);
        Tuning.Hurry(TaskPosition.End);
        WaitUntil("the jobs to finish", () => Translation.Client.HasSucceeded && Tuning.Client.HasSucceeded);

        Assert.Equal(string.Concat(_expectedLines.Select(line => line + "\n")), File.ReadAllText(_outputFile));
        Assert.Equal(_workload.TunedManifest, File.ReadAllText(Path.Combine(_tunedModel, "model.json")));

        // A client that was started again must have found its job, and not begun another.
        Assert.All(Both, job => Assert.Contains(job.Id, job.Client.Error, StringComparison.Ordinal));
    }

    public void Dispose()
    {
        Translation.Dispose();
        Tuning.Dispose();
    }

    private bool OutputIsReadyUpTo(long line)
    {
        // The database is asked first, because a node that is away takes seconds to give no answer.
        if (Translation.Progress.First < line - Workload.LinesPerTask)
        {
            return false;
        }

        string route = $"jobs/{Translation.Id}";
        return _cluster.Cores.Any(core => _cluster.TryGet(core, route)?.Whole("ready_lines") >= line);
    }

    /// <summary>Waits for a condition, and keeps the clients running meanwhile.</summary>
    private void WaitUntil(string description, Func<bool> condition)
    {
        bool LookAfterClientsAndCheck()
        {
            RestartClientIfItGaveUp(Translation);
            RestartClientIfItGaveUp(Tuning);
            return condition();
        }

        _cluster.WaitUntil(description, LookAfterClientsAndCheck);
    }

    /// <summary>
    /// A client may give up on a node that is away for a minute, or that is away when it starts. It is then run again
    /// once the node answers, as its user would do. Any other failure of a client is a bug.
    /// </summary>
    private void RestartClientIfItGaveUp(RunningJob job)
    {
        if (!_core.IsStarted || !job.Client.HasFailed)
        {
            return;
        }

        string error = job.Client.WaitForExit().Error;
        Assert.True(error.Contains("Cannot use the cluster", StringComparison.Ordinal), $"A client failed: {error}");
        if (_cluster.TryGet(_core, "jobs") is not null)
        {
            _record("a client gave up on its node, and was run again");
            job.RestartClient(_core);
        }
    }
}
