namespace Cluster.Engine.Evaluation;

/// <summary>How text is prepared for scoring.</summary>
/// <param name="Tokenize">One of <see cref="ScoreTokenizer.Names"/>. It applies to all but chrF and TER.</param>
/// <param name="Lowercase">Whether to ignore case, as TER always does.</param>
/// <param name="Grades">For the word sense score, a person's grades of each line.</param>
internal sealed record MetricOptions(
    string Tokenize = "13a",
    bool Lowercase = false,
    IReadOnlyList<string>? Grades = null
);
