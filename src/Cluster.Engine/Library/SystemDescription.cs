using Cluster.Engine.Models;

namespace Cluster.Engine.Library;

/// <summary>One of a model's systems, each of which is a way to translate, with the result of its tuning.</summary>
public sealed class SystemDescription
{
    internal SystemDescription(SystemSettings system)
    {
        Name = system.Name;
        Weights = system.Weights.ToDictionary(weight => weight.Name, weight => weight.Value).AsReadOnly();
        DevMetric = system.Dev?.Metric;
        DevScore = system.Dev?.Score;
    }

    /// <summary>The system's name, such as <c>phrase</c>.</summary>
    public string Name { get; }

    /// <summary>The weight of each feature, by the feature's name.</summary>
    public IReadOnlyDictionary<string, double> Weights { get; }

    /// <summary>The metric that the weights were tuned for, or null if they were not tuned.</summary>
    public string? DevMetric { get; }

    /// <summary>The score on the dev set by <see cref="DevMetric"/>, or null if the weights were not tuned.</summary>
    public double? DevScore { get; }
}
