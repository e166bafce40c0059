namespace Cluster.Engine.Search.Charts;

/// <summary>
/// A rule of a <see cref="ChartGrammar"/> that joins two neighbouring spans of the source. The symbol of the left span
/// is the one under which the grammar lists the rule.
/// </summary>
/// <param name="Right">The symbol of the right span.</param>
/// <param name="Head">The symbol that the two make.</param>
/// <param name="Inverted">Whether the translation of the right span comes first in the target.</param>
/// <param name="Completion">An index into <see cref="ChartGrammar.Completions"/>.</param>
/// <param name="LogProb">That completion's log probability, repeated here to spare the parser a look-up.</param>
internal readonly record struct BinaryRule(int Right, int Head, bool Inverted, int Completion, float LogProb);
