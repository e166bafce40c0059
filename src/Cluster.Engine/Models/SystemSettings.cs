namespace Cluster.Engine.Models;

/// <summary>A feature's name and its weight in the log-linear model.</summary>
internal readonly record struct FeatureWeight(string Name, double Value)
{
    /// <summary>
    /// The feature that counts words copied for want of a translation. Its weight makes that a last resort, and is
    /// never tuned.
    /// </summary>
    public const string Unknown = "unknown";

    /// <summary>The feature by which users' patterns outrank induced ones. It is never tuned either.</summary>
    public const string Preference = "preference";

    public bool IsFixed => Name is Unknown or Preference;
}

/// <summary>What a model records for one of its systems.</summary>
/// <param name="Name">The system, such as <c>phrase</c>.</param>
/// <param name="Weights">Their order is that of the system's feature vectors.</param>
/// <param name="Limits">Search limits by name, which the system interprets.</param>
/// <param name="Dev">The score of these weights on the dev set, if they were tuned.</param>
/// <param name="Untuned">
/// The weights before any tuning. Every run starts from them, so repeating one changes nothing.
/// </param>
internal sealed record SystemSettings(
    string Name,
    IReadOnlyList<FeatureWeight> Weights,
    IReadOnlyDictionary<string, int> Limits,
    DevScore? Dev = null,
    IReadOnlyList<FeatureWeight>? Untuned = null
)
{
    public SystemSettings WithLimit(string name, int value) =>
        this with
        {
            Limits = new Dictionary<string, int>(Limits) { [name] = value },
        };
}

/// <summary>A score on the dev set, by the metric that was tuned for.</summary>
internal sealed record DevScore(string Metric, double Score);
