using System.Text;
using Cluster.Engine.Models;
using Cluster.Engine.Translating;
using Cluster.Engine.Work;
using Cluster.Messages;
using Cluster.Node.Jobs;

namespace Cluster.Node.Tests.Jobs;

/// <summary>A job that maps each line, and needs no model.</summary>
internal sealed class MapKind(Func<string, string> map) : IJobKind, IJobRunner
{
    public static MapKind Upper { get; } = new(line => line.ToUpperInvariant());

    public Task<IJobRunner> StartAsync(byte[] request, Func<Task<Translator>> openModel) =>
        Task.FromResult<IJobRunner>(this);

    public TaskFunction Load(byte[] shared, IReadOnlyList<byte[]> gathered) =>
        (lease, lines) =>
            Encoding.UTF8.GetBytes(string.Concat(lines.Select(line => (lease.Copy ? line : map(line)) + "\n")));
}

/// <summary>
/// Three stages of three tasks. A stage shares a megabyte that repeats one number, task i gives that number plus i,
/// and the results add up to the next stage's number: 1, then 1+2+3 = 6, then 6+7+8 = 21, and at last 21+22+23 = 66.
/// </summary>
internal sealed class SumKind(Action<TaskId> running) : IJobKind, IJobRunner
{
    public IJobPlan Plan(JobDefinition job, byte[] request) => new Sums();

    public Task<IJobRunner> StartAsync(byte[] request, Func<Task<Translator>> openModel) =>
        Task.FromResult<IJobRunner>(this);

    public TaskFunction Load(byte[] shared, IReadOnlyList<byte[]> gathered) =>
        (lease, _) =>
        {
            running(lease.Task.Id);
            return [(byte)(shared[1 << 20] + lease.Task.Id.First)];
        };

    private sealed class Sums : IJobPlan
    {
        private int _stages;
        private int _number = 1;

        public ModelManifest? Outcome =>
            _stages < 3
                ? null
                : EntityKit.Manifest.With(EntityKit.Manifest.Systems[0] with { Dev = new("sum", _number) });

        public int TaskCount => 3;

        public byte[] Shared => [.. Enumerable.Repeat((byte)_number, (1 << 20) + 1)];

        public WorkProgress Progress => new("Adding", _stages, 3, "stages");

        public void Advance(IReadOnlyList<byte[]> results) =>
            (_stages, _number) = (_stages + 1, results.Sum(result => result[0]));
    }
}
