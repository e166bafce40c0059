using System.Text;
using Cluster.Engine.Translating;
using Cluster.Messages;
using Cluster.Node.Jobs;

namespace Cluster.Node.Tests.Jobs;

/// <summary>A kind of job that applies a function to each line, and needs no model.</summary>
internal sealed class MapKind(Func<string, string> map) : IJobKind, IJobRunner
{
    public static MapKind Upper { get; } = new(line => line.ToUpperInvariant());

    public string Name => "map";

    public Task<IJobRunner> StartAsync(byte[] request, Func<Task<Translator>> openModel) =>
        Task.FromResult<IJobRunner>(this);

    public TaskFunction Load(byte[] shared, IReadOnlyList<byte[]> gathered) => Run;

    private byte[] Run(TaskLease lease, IReadOnlyList<string> lines)
    {
        IEnumerable<string> output = lease.Copy ? lines : lines.Select(map);
        return Encoding.UTF8.GetBytes(string.Concat(output.Select(line => line + "\n")));
    }
}
