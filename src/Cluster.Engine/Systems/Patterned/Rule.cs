using Cluster.Engine.Patterns;

namespace Cluster.Engine.Systems.Patterned;

/// <summary>A stretch of a rule's target: the translation of one source element, or words.</summary>
/// <param name="Slot">The place of that source element, or -1 for words.</param>
/// <param name="Words">Their ids. One that the target vocabulary lacks is negative.</param>
/// <param name="Sources">For each word, the source elements that it is linked to.</param>
internal sealed record Output(int Slot, int[] Words, int[][] Sources)
{
    /// <summary>Null if the target vocabulary spells the words.</summary>
    public string[]? Spelling { get; init; }

    /// <summary>The weighted language model score with no context.</summary>
    public float Estimate { get; init; }
}

/// <summary>Any pattern, as the forest needs it. <paramref name="Features"/> lack the language model and the preferences.</summary>
internal sealed record Rule(string Label, Output[] Outputs, float[] Features, float Score)
{
    public float Estimate { get; } = Score + Outputs.Sum(output => output.Estimate);

    public bool IsCopy { get; init; }

    /// <summary>Whether it ends a derivation that is not fitted.</summary>
    public bool IsFullParse { get; init; }
}

/// <summary>An induced rule in its table, with the places of its source's first and last gap, and once it is unpacked, the rule.</summary>
internal readonly record struct InducedRule(float Estimate, long Offset, sbyte FirstGap, sbyte SecondGap, Rule? Rule);

/// <summary>A rule on some tokens. For each source element, <paramref name="Places"/> has a word's position, or a nonterminal's node.</summary>
internal sealed record Use(Rule Rule, int[] Places, float Preference = 0)
{
    /// <summary>The written pattern, if it is one.</summary>
    public Pattern? Pattern { get; init; }

    /// <summary>What fills each of that pattern's nonterminals.</summary>
    public Phrase?[] Fillers { get; init; } = [];
}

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
