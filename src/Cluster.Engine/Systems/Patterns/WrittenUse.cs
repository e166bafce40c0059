using Cluster.Engine.Search.Forests;
using Cluster.Engine.Systems.Patterns.Notation;

namespace Cluster.Engine.Systems.Patterns;

/// <summary>
/// A use of a written pattern in the forest. It remembers the pattern and what filled its nonterminals, so that
/// learning can make a more specific pattern from it.
/// </summary>
/// <param name="Rule">The pattern as the forest knows it.</param>
/// <param name="Places">For each source element, a word's position or a nonterminal's node.</param>
/// <param name="Own">The sum of the <see cref="Preferences"/> for this use.</param>
/// <param name="Pattern">The pattern as it was written.</param>
/// <param name="Fillers">For each source element, the constituent that fills it, or null for a word.</param>
internal sealed record WrittenUse(Rule Rule, int[] Places, float Own, Pattern Pattern, Constituent?[] Fillers)
    : RuleUse(Rule, Places, Own);
