namespace Cluster.Engine.Systems.Patterns.Notation;

/// <summary>Binary features that must be set, and those that must not.</summary>
internal readonly record struct FeatureSpec(ulong Plus, ulong Minus)
{
    public bool Admits(ulong features) => (features & Plus) == Plus && (features & Minus) == 0;

    public ulong Over(ulong features) => (features | Plus) & ~Minus;
}

/// <summary>A word or a nonterminal on one side of a pattern.</summary>
/// <param name="Text">The word as a model's token, or the nonterminal's symbol.</param>
/// <param name="IsWord">Whether it is a terminal.</param>
internal sealed record Element(string Text, bool IsWord)
{
    /// <summary>Links a nonterminal to the other side, and makes either kind the head if the left side has it too. 0 for none.</summary>
    public int Index { get; init; }

    /// <summary>The word that a nonterminal's head must be a form of. On a left side, the word that its head is a form of.</summary>
    public string? Head { get; init; }

    /// <summary>As written, such as <c>+FIN-3SG</c>.</summary>
    public string FeatureText { get; init; } = "";

    public FeatureSpec Features { get; init; }

    /// <summary>An aggregate specifier, such as <c>*AGRS</c>.</summary>
    public string? Aggregate { get; init; }

    public bool IsVerb => !IsWord && Text[0] == 'V';

    /// <summary>Whether it stands for one word, as V and ADJ do and NP does not.</summary>
    public bool IsLexical => !IsWord && Text is not (Pattern.Any or Pattern.Sentence) && !Text.EndsWith('P');
}

/// <summary>One rule of a pair: its left side, and the elements of its right side.</summary>
internal sealed record Side(Element Symbol, Element[] Elements)
{
    /// <summary>The place of the element that gives the left side its head, or -1.</summary>
    public int Head { get; } =
        Symbol.Index == 0 ? -1 : Array.FindLastIndex(Elements, element => element.Index == Symbol.Index);

    public override string ToString() => string.Join(' ', Elements.Select(PatternWriter.Write));
}

/// <summary>A translation pattern (Takeda, 1996): a source rule and a target rule whose nonterminals are linked.</summary>
/// <param name="Source">The source rule.</param>
/// <param name="Target">The target rule.</param>
/// <param name="Links">For each source element, the place of its target element, or -1 for a word.</param>
internal sealed record Pattern(Side Source, Side Target, int[] Links)
{
    /// <summary>The symbol of induced patterns, which stands for any phrase.</summary>
    public const string Any = "X";

    public const string Sentence = "S";

    /// <summary>A cost: the least is preferred.</summary>
    public float Weight { get; init; } = 1;

    /// <summary>Whether it competes with induced patterns on their own scale, where a user's pattern outranks them.</summary>
    public bool IsLearned { get; init; }

    /// <summary>Whether its source names a word, and so says where it applies.</summary>
    public bool IsAnchored { get; } = Source.Elements.Any(element => element.IsWord || element.Head is not null);

    public bool IsUnary => Source.Elements is [{ IsWord: false }];

    public bool IsPreterminal => Source.Elements is [{ IsWord: true }];
}

/// <summary>A pair of aggregate specifiers, which succeeds if one of its combinations unifies.</summary>
internal sealed record Agreement(string First, string Second, (FeatureSpec First, FeatureSpec Second)[] Combinations);
