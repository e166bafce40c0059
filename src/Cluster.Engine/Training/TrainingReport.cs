using Cluster.Engine.Models;

namespace Cluster.Engine.Training;

/// <summary>What training did.</summary>
/// <param name="Used">The pairs that the model learned from.</param>
/// <param name="Skipped">The pairs that were left out, by reason.</param>
/// <param name="HeldOut">The pairs that were set aside for tuning, if no dev set was given.</param>
/// <param name="Systems">Each system with its weights, and its score if it was tuned.</param>
internal sealed record TrainingReport(int Used, IReadOnlyList<SkippedPairs> Skipped, int HeldOut, IReadOnlyList<SystemSettings> Systems);

/// <summary>The pairs that were left out for one reason, and the line of the first, counted from 1.</summary>
internal sealed record SkippedPairs(string Reason, int Count, int FirstLine);
