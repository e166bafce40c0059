using System.Collections.Concurrent;

namespace Cluster.Engine.Models.Partitions;

/// <summary>
/// Cuts slices in this process, for a partitioned model whose files are all at hand. On a cluster, each partition's
/// owner does that instead. A partition is mapped when it is first asked for a slice.
/// </summary>
internal sealed class LocalPartitions(Func<ModelPart, string> pathOf) : IDisposable
{
    // Two threads may both make an entry, and Lazy ensures that only one of them maps the file.
    private readonly ConcurrentDictionary<ModelPart, Lazy<Partition>> _partitions = new();

    /// <summary>A <see cref="SliceSource"/> that answers at once.</summary>
    public Task<byte[]> CutAsync(ModelPart partition, byte[] request)
    {
        Partition mapped = _partitions.GetOrAdd(partition, MapLazily).Value;
        return Task.FromResult(mapped.Cut(request));
    }

    public void Dispose()
    {
        foreach (Lazy<Partition> partition in _partitions.Values)
        {
            if (partition.IsValueCreated)
            {
                partition.Value.Dispose();
            }
        }
    }

    private Lazy<Partition> MapLazily(ModelPart part) => new(() => new Partition(pathOf(part)));
}
