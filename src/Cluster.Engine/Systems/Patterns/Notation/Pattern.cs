namespace Cluster.Engine.Systems.Patterns.Notation;

/// <summary>
/// A translation pattern (Takeda, 1996): a source rule and a target rule whose nonterminals are linked.
/// </summary>
/// <param name="Source">The source rule.</param>
/// <param name="Target">The target rule.</param>
/// <param name="Links">For each source element, the place of its target element, or <see cref="NoLink"/>.</param>
internal sealed record Pattern(Side Source, Side Target, int[] Links)
{
    /// <summary>The symbol that stands for any phrase. Induced and learned patterns have no other.</summary>
    public const string AnySymbol = "X";

    public const string SentenceSymbol = "S";

    /// <summary>What <see cref="Links"/> has for a word.</summary>
    public const int NoLink = -1;

    public const float DefaultWeight = 1;

    /// <summary>A cost, so the pattern with the least weight is preferred.</summary>
    public float Weight { get; init; } = DefaultWeight;

    /// <summary>
    /// Whether it was cut from a corrected sentence. Such a pattern competes with induced patterns on their own scale,
    /// whereas a user's pattern outranks them.
    /// </summary>
    public bool IsLearned { get; init; }

    /// <summary>Whether its source has a word or a head constraint, and so says where it applies.</summary>
    public bool IsAnchored { get; } = Source.Elements.Any(element => element.IsWord || element.Head is not null);

    /// <summary>Whether its source is a single nonterminal.</summary>
    public bool IsUnary => Source.Elements is [{ IsWord: false }];

    /// <summary>Whether its source is a single word.</summary>
    public bool IsPreterminal => Source.Elements is [{ IsWord: true }];

    public bool HasNonterminal => Array.Exists(Links, link => link != NoLink);

    /// <summary>The target nonterminal that translates the source nonterminal at a place.</summary>
    public Element PartnerOf(int sourcePlace) => Target.Elements[Links[sourcePlace]];

    /// <summary>The place of the source nonterminal that a target element translates, or -1 for a word.</summary>
    public int SourcePlaceOf(int targetPlace) => Array.IndexOf(Links, targetPlace);
}
