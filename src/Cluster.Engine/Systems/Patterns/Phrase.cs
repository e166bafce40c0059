using Cluster.Engine.Search.Forests;
using Cluster.Engine.Systems.Patterns.Notation;

namespace Cluster.Engine.Systems.Patterns;

/// <summary>An induced rule in its table, with the places of its source's first and last gap, and once it is unpacked, the rule.</summary>
internal readonly record struct InducedRule(float Estimate, long Offset, sbyte FirstGap, sbyte SecondGap, Rule? Rule);

/// <summary>A use of a written pattern, with what fills each of its nonterminals.</summary>
internal sealed record WrittenUse(Rule Rule, int[] Places, float Own, Pattern Pattern, Phrase?[] Fillers)
    : Use(Rule, Places, Own);

/// <summary>What constraints can ask of one side of a phrase.</summary>
/// <param name="Symbol">Its nonterminal.</param>
/// <param name="Head">Its head word, if it has one.</param>
/// <param name="Lemma">What the head is a form of, if a pattern says so.</param>
/// <param name="Features">Its binary features.</param>
internal readonly record struct Category(string Symbol, string? Head, string? Lemma, ulong Features);

/// <summary>An inactive arc of the chart: the derivations of a span that no constraint can tell apart.</summary>
internal readonly record struct Phrase(Category Source, Category Target, int HeadToken, bool IsFitted)
{
    public int Node { get; init; }

    /// <summary>What using it as a filler adds.</summary>
    public float Preference { get; init; }
}
