using Cluster.Engine.Models;
using Cluster.Engine.Training;
using Cluster.Engine.Translating;
using Cluster.Engine.Work;
using Cluster.Engine.Work.Plans;
using Cluster.Messages;
using Cluster.Node.Jobs;

namespace Cluster.Node.Tests.Jobs;

/// <summary>
/// A planned kind of job with three stages of three tasks. A stage shares a number, task i gives that number plus i,
/// and the results add up to the next stage's number: 1, then 1+2+3 = 6, then 6+7+8 = 21, and at last 21+22+23 = 66.
/// That becomes the model's dev score.
/// </summary>
/// <param name="onTask">Called as each task begins.</param>
internal sealed class SumKind(Action<SumKind.SumTask> onTask) : PlannedJobKind("sum"), IPlanWorker
{
    private const int Stages = 3;

    // The shared input is the stage's number, a megabyte of padding so that it needs several chunks, and the sum.
    private const int PaddingBytes = 1 << 20;

    public override IPlan<ModelOutcome> Plan(JobDefinition job, byte[] request) => new SumPlan();

    public StageFunction Load(byte[] shared, IReadOnlyList<byte[]> gathered) =>
        task =>
        {
            onTask(new SumTask(Stage: shared[0], task));
            return [(byte)(shared[^1] + task)];
        };

    protected override Task<IPlanWorker> StartWorkerAsync(byte[] request, Func<Task<Translator>> openModel) =>
        Task.FromResult<IPlanWorker>(this);

    /// <summary>Both numbers count from 0.</summary>
    internal sealed record SumTask(int Stage, int Number);

    private sealed class SumPlan : IPlan<ModelOutcome>
    {
        private int _finishedStages;
        private int _sum = 1;

        public bool Finished => _finishedStages == Stages;

        public int TaskCount => 3;

        public byte[] Shared => [(byte)_finishedStages, .. new byte[PaddingBytes], (byte)_sum];

        public WorkProgress Progress => new("Adding", _finishedStages, Stages, "stages");

        public ModelOutcome Outcome
        {
            get
            {
                SystemSettings system = EntityKit.Manifest.Systems[0] with { Dev = new DevScore("sum", _sum) };
                return new ModelOutcome(EntityKit.Manifest.With(system), NewParts: []);
            }
        }

        public void Advance(IReadOnlyList<byte[]> results)
        {
            _sum = results.Sum(result => result[0]);
            _finishedStages++;
        }
    }
}
