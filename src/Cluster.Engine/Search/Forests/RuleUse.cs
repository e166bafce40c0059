namespace Cluster.Engine.Search.Forests;

/// <summary>A <see cref="Forests.Rule"/> applied to some part of a sentence.</summary>
/// <param name="Rule">The rule.</param>
/// <param name="Places">
/// What each element of the rule's source side matched: for a word, its position in the sentence, and for a
/// nonterminal, its node in the forest.
/// </param>
/// <param name="PerUseValue">What this use adds to the feature <see cref="RuleFeatures.PerUse"/>.</param>
internal record RuleUse(Rule Rule, int[] Places, float PerUseValue = 0);
