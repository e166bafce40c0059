using Cluster.Engine.Search.Forests;

namespace Cluster.Engine.Systems.Transfer;

/// <summary>
/// A <see cref="TransferRule"/> made ready for search: its target units have their words, and it is scored.
/// </summary>
/// <param name="Rule">The rule.</param>
/// <param name="Words">
/// For each target unit, its piece of the translation: its word ids with their links, or a slot for a node of the
/// forest that offers several forms.
/// </param>
/// <param name="Features">Its features, apart from those that depend on where it is applied.</param>
/// <param name="Estimate">
/// Those features weighted, plus the language model's score for its words with no context.
/// </param>
internal sealed record RealisedRule(TransferRule Rule, RuleOutput[] Words, float[] Features, float Estimate)
{
    /// <summary>Whether it translates its source as nothing.</summary>
    public bool IsDrop => Words.Length == 0;
}
