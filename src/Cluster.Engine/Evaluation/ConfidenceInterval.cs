namespace Cluster.Engine.Evaluation;

/// <summary>The range in which a score would fall on 95% of test sets like the one that was scored.</summary>
internal readonly record struct ConfidenceInterval(double Low, double High);
