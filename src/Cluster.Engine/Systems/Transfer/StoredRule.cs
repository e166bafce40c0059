namespace Cluster.Engine.Systems.Transfer;

/// <summary>A transfer rule as it goes into the table.</summary>
/// <param name="Key">Its source side, from <see cref="RuleKeys"/>.</param>
/// <param name="Numbers">Its target side, from <see cref="TransferRule.Encode"/>.</param>
/// <param name="Scores">Indexed by <see cref="RuleScores"/>.</param>
internal readonly record struct StoredRule(int[] Key, int[] Numbers, float[] Scores);
