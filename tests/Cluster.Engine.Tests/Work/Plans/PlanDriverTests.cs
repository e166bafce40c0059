using System.Collections.Concurrent;
using System.Text;
using Cluster.Engine.Work;
using Cluster.Engine.Work.Plans;

namespace Cluster.Engine.Tests.Work.Plans;

public sealed class PlanDriverTests : IDisposable
{
    private const string WholeWord = "abcdefg";

    private readonly TempFolder _folder = new();
    private readonly CheckpointFolder _checkpoints;

    public PlanDriverTests()
    {
        _checkpoints = new CheckpointFolder(_folder["checkpoints"], "run", new PlanFormat("spelling", version: 1));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    public void ARunThatIsInterruptedAtAnyStageRepeatsNoEarlierOneAndEndsTheSame(int interruptedStage)
    {
        Assert.Throws<IOException>(() => Run(new AlphabetWorker(failingStage: interruptedStage)));

        var plan = new AlphabetPlan();
        var worker = new AlphabetWorker();
        var runner = new LocalPlanRunner(plan, _checkpoints);
        Assert.Equal(interruptedStage, runner.Resume());
        runner.RunToEnd(worker, new WorkContext { Threads = 3 });

        Assert.Equal(WholeWord, plan.Outcome);
        Assert.Equal(interruptedStage, worker.StagesOfTasks.Min());
    }

    [Fact]
    public async Task AReplayStopsAtItsLimitAndALaterOneGoesOnToTheOutcome()
    {
        Run(new AlphabetWorker());
        var plan = new AlphabetPlan();
        var driver = new PlanDriver(plan, _checkpoints);

        await driver.ReplayAsync(stageLimit: 2);
        PlanStage? third = driver.NextStage();
        Assert.NotNull(third);
        Assert.Equal(2, third.Number);
        Assert.Equal(3, third.TaskCount);

        await driver.ReplayAsync();
        Assert.Null(driver.NextStage());
        Assert.Equal(WholeWord, plan.Outcome);

        // The stage is a snapshot, so it has not grown with its plan.
        Assert.Equal(["b"u8.ToArray(), "cd"u8.ToArray()], third.Gathered);
    }

    [Fact]
    public void ProgressIsReportedBeforeEachStageAndAtTheEnd()
    {
        List<long> reported = [];
        var work = new WorkContext { Progress = progress => reported.Add(progress.Done) };
        new LocalPlanRunner(new AlphabetPlan(), _checkpoints).RunToEnd(new AlphabetWorker(), work);
        Assert.Equal([0, 1, 2, 3], reported);
    }

    [Fact]
    public void AStageNeedsOneResultForEachTask()
    {
        var driver = new PlanDriver(new AlphabetPlan(), _checkpoints);
        Assert.Throws<ArgumentOutOfRangeException>(() => driver.Advance([]));
        Assert.Equal(0, driver.FinishedStages);
    }

    [Fact]
    public void ACheckpointKeepsItsStoredLayoutAndDamageIsRefused()
    {
        Run(new AlphabetWorker());
        string path = _folder["checkpoints/run.1"];
        byte[] stored = File.ReadAllBytes(path);

        // Version 1, two results, and each result's length and letter.
        Assert.Equal("01000000" + "02000000" + "0100000063" + "0100000064", Convert.ToHexString(stored));

        File.WriteAllBytes(path, stored[..^1]);
        var runner = new LocalPlanRunner(new AlphabetPlan(), _checkpoints);
        MtcException error = Assert.Throws<MtcException>(() => runner.Resume());
        Assert.StartsWith("The spelling data is damaged", error.Message, StringComparison.Ordinal);
    }

    public void Dispose() => _folder.Dispose();

    private void Run(AlphabetWorker worker) =>
        new LocalPlanRunner(new AlphabetPlan(), _checkpoints).RunToEnd(worker, new WorkContext { Threads = 1 });

    /// <summary>
    /// Continues the alphabet from "a" in stages of one, two and three tasks: "b", then "cd", then "efg". A stage
    /// shares the last letter so far, and gathers the earlier stages' letters.
    /// </summary>
    private sealed class AlphabetPlan : IPlan<string>
    {
        private const int Stages = 3;

        private readonly List<byte[]> _lettersByStage = [];

        public bool Finished => _lettersByStage.Count == Stages;

        public int TaskCount => _lettersByStage.Count + 1;

        public byte[] Shared => [(byte)Outcome[^1]];

        public IReadOnlyList<byte[]> Gathered => _lettersByStage;

        public WorkProgress Progress => new("Spelling", _lettersByStage.Count, Stages, "stages");

        public string Outcome => "a" + string.Concat(_lettersByStage.Select(Encoding.ASCII.GetString));

        public void Advance(IReadOnlyList<byte[]> results) =>
            _lettersByStage.Add([.. results.Select(result => result[0])]);
    }

    /// <summary>Task i gives the letter that comes i + 1 places after the shared one.</summary>
    /// <param name="failingStage">A stage whose last task throws, after the others have run.</param>
    private sealed class AlphabetWorker(int? failingStage = null) : IPlanWorker
    {
        public ConcurrentQueue<int> StagesOfTasks { get; } = new();

        public StageFunction Load(byte[] shared, IReadOnlyList<byte[]> gathered)
        {
            int stage = gathered.Count;
            return task =>
            {
                bool isLastTask = task == stage;
                if (stage == failingStage && isLastTask)
                {
                    throw new IOException("Interrupted.");
                }

                StagesOfTasks.Enqueue(stage);
                return [(byte)(shared[0] + task + 1)];
            };
        }
    }
}
