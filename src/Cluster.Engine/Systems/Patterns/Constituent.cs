namespace Cluster.Engine.Systems.Patterns;

/// <summary>
/// A phrase over some span, as the constraints of written patterns see it: an inactive arc of the chart. Derivations
/// with equal constituents cannot be told apart by any constraint, so they are packed into one node of the forest.
/// </summary>
/// <param name="Source">Its category in the source language.</param>
/// <param name="Target">The category of its translation.</param>
/// <param name="HeadToken">The position of its head word in the sentence, or <see cref="NoHead"/>.</param>
/// <param name="IsFitted">Whether no pattern derives some part of it, so that it cannot make a full parse.</param>
internal readonly record struct Constituent(Category Source, Category Target, int HeadToken, bool IsFitted)
{
    public const int NoHead = -1;

    /// <summary>The node of the forest that holds its translations.</summary>
    public int Node { get; init; }

    /// <summary>The <see cref="Preferences"/> that a pattern gains by filling a nonterminal with it.</summary>
    public float Preference { get; init; }

    public bool HasHead => HeadToken != NoHead;
}

/// <summary>What constraints can ask of a <see cref="Constituent"/> in one of the two languages.</summary>
/// <param name="Symbol">Its nonterminal.</param>
/// <param name="Head">Its head word, if it has one.</param>
/// <param name="Lemma">What the head is a form of, if a pattern says so.</param>
/// <param name="Features">Its binary features, a bit for each.</param>
internal readonly record struct Category(string Symbol, string? Head = null, string? Lemma = null, ulong Features = 0);
