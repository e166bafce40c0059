using System.Collections.Concurrent;

namespace Cluster.Engine.Models.Partitions;

/// <summary>Cuts slices in this process, for a partitioned model whose files are all at hand.</summary>
internal sealed class LocalPartitions(Func<ModelPart, string> pathOf) : IDisposable
{
    private readonly ConcurrentDictionary<ModelPart, Lazy<Partition>> _open = new();

    public Task<byte[]> CutAsync(ModelPart partition, byte[] request) =>
        Task.FromResult(
            _open.GetOrAdd(partition, part => new Lazy<Partition>(() => new Partition(pathOf(part)))).Value.Cut(request)
        );

    public void Dispose()
    {
        foreach (
            Partition partition in _open.Values.Where(opening => opening.IsValueCreated).Select(opened => opened.Value)
        )
        {
            partition.Dispose();
        }
    }
}
