using Cluster.Engine.Models;

namespace Cluster.Engine.Training;

/// <summary>What training did.</summary>
/// <param name="Used">The pairs that the model learned from.</param>
/// <param name="Skipped">The pairs that were left out, by reason.</param>
/// <param name="HeldOut">The pairs that were set aside for tuning, if no dev set was given.</param>
/// <param name="Systems">Each system with its weights, and its score if it was tuned.</param>
internal sealed record TrainingReport(int Used, IReadOnlyList<SkippedPairs> Skipped, int HeldOut, IReadOnlyList<SystemSettings> Systems)
{
    /// <summary>The tokens and the distinct tokens of each side.</summary>
    public (int Tokens, int Distinct)[] Sizes { get; init; } = [];

    /// <summary>Each system's dev score in each round of tuning.</summary>
    public IReadOnlyDictionary<string, IReadOnlyList<double>> Curves { get; init; } = new Dictionary<string, IReadOnlyList<double>>();

    public DevSample? Sample { get; init; }
}

/// <summary>The dev set as the best system translates it before it has seen it, and the source words that it had to copy.</summary>
internal sealed record DevSample(Bitext Dev, string[] Translations, string[] Unknown, Evaluation.MetricOptions Scoring);

/// <summary>The pairs that were left out for one reason, and the line of the first, counted from 1, or 0 if they have no line.</summary>
internal sealed record SkippedPairs(string Reason, int Count, int FirstLine);
