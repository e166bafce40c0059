using Cluster.Engine.Learning.Corpora;
using Cluster.Engine.Models;

namespace Cluster.Engine.Training;

/// <summary>What training did.</summary>
/// <param name="Used">The pairs that the model learned from.</param>
/// <param name="Skipped">The pairs that were left out, by reason.</param>
/// <param name="HeldOut">The pairs that were set aside for tuning, if no dev set was given.</param>
/// <param name="Systems">Each system with its weights, and its score if it was tuned.</param>
internal sealed record TrainingReport(
    int Used,
    IReadOnlyList<SkippedPairs> Skipped,
    int HeldOut,
    IReadOnlyList<SystemSettings> Systems
)
{
    /// <summary>The size of the source text, and then of the target text.</summary>
    public TextSize[] Sizes { get; init; } = [];

    /// <summary>Each system's dev score in each round of tuning.</summary>
    public IReadOnlyDictionary<string, IReadOnlyList<double>> Curves { get; init; } =
        new Dictionary<string, IReadOnlyList<double>>();

    /// <summary>Null unless the job has a dev set and <see cref="TrainingJob.TranslateDevSample"/>.</summary>
    public DevSample? Sample { get; init; }
}

/// <summary>How many tokens a text has, and how many of them are distinct.</summary>
internal sealed record TextSize(int Tokens, int Distinct)
{
    public static TextSize Of(EncodedText text) => new(text.WordCount, text.Vocabulary.Count - Vocabulary.FirstWord);
}

/// <summary>The pairs that were left out for one reason.</summary>
/// <param name="Reason">Words that follow the count, such as "with an empty side".</param>
/// <param name="Count">How many there were.</param>
/// <param name="FirstLine">The line of the first, counted from 1, or 0 if they have no line.</param>
internal sealed record SkippedPairs(string Reason, int Count, int FirstLine);
