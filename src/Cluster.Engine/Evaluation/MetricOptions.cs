namespace Cluster.Engine.Evaluation;

/// <summary>How text is prepared for scoring.</summary>
/// <param name="Tokenize">One of <see cref="ScoreTokenizer.Names"/>. It applies to BLEU and NIST.</param>
/// <param name="Lowercase">Whether to ignore case, as TER always does.</param>
internal sealed record MetricOptions(string Tokenize = "13a", bool Lowercase = false);
