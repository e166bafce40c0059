namespace Cluster.Engine.Models;

/// <summary>A feature's name and its weight in the log-linear model.</summary>
internal readonly record struct FeatureWeight(string Name, double Value);

/// <summary>What a model records for one of its systems.</summary>
/// <param name="Name">The system, such as <c>phrase</c>.</param>
/// <param name="Weights">In the order in which the system reports its features.</param>
/// <param name="Limits">Search limits by name, which the system interprets.</param>
/// <param name="Dev">The score of these weights on the dev set, if they were tuned.</param>
internal sealed record SystemSettings(
    string Name,
    IReadOnlyList<FeatureWeight> Weights,
    IReadOnlyDictionary<string, int> Limits,
    DevScore? Dev = null);

/// <summary>A score on the dev set, by the metric that was tuned for.</summary>
internal sealed record DevScore(string Metric, double Score);
