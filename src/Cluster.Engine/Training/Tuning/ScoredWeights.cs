namespace Cluster.Engine.Training.Tuning;

/// <summary>Feature weights, and the metric's score of the translations that they choose for the dev set.</summary>
internal readonly record struct ScoredWeights(float[] Weights, double Score);
