namespace Cluster.Engine.Search.Charts;

/// <summary>How a <see cref="ChartParser"/> scores one parse, and how far it may go.</summary>
/// <param name="RuleWeight">The weight of the rules' log probabilities.</param>
/// <param name="InversionScore">What an inverted join adds to the score.</param>
/// <param name="MostSkipped">The most source words in a row that may go untranslated.</param>
/// <param name="Widest">
/// The most words within which anything is reordered. A wider span must start the sentence, and grows only by a
/// straight join with a span that is within the limit.
/// </param>
/// <param name="MostSteps">The number of binary rules that may be tried before the parse is given up.</param>
internal readonly record struct ChartLimits(
    float RuleWeight,
    float InversionScore,
    int MostSkipped,
    int Widest,
    int MostSteps
);
