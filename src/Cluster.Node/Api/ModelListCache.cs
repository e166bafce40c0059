using System.Diagnostics;

namespace Cluster.Node.Api;

/// <summary>
/// Remembers for a moment which pushed models can translate. Every LibreTranslate request needs that list, and making
/// it takes a message to the owner of each name.
/// </summary>
internal sealed class ModelListCache(IClusterApi cluster)
{
    private static readonly TimeSpan Lifetime = TimeSpan.FromSeconds(2);

    // Requests that race may each make a listing, which does no harm.
    private Listing? _latest;

    /// <summary>The models, as they were at most two seconds ago.</summary>
    public Task<ModelInfo[]> GetRecentAsync()
    {
        Listing? latest = _latest;
        if (latest is null || latest.Models.IsFaulted || Stopwatch.GetElapsedTime(latest.Timestamp) >= Lifetime)
        {
            return RefreshAsync();
        }

        return latest.Models;
    }

    /// <summary>The models as they are now.</summary>
    public Task<ModelInfo[]> RefreshAsync()
    {
        var listing = new Listing(Stopwatch.GetTimestamp(), ListAsync());
        _latest = listing;
        return listing.Models;
    }

    private async Task<ModelInfo[]> ListAsync()
    {
        ModelInfo[] all = await cluster.ListModelsAsync();
        return [.. all.Where(model => model.Systems.Count > 0)];
    }

    private sealed record Listing(long Timestamp, Task<ModelInfo[]> Models);
}
