namespace Cluster.Engine.Systems.Patterns.Notation;

/// <summary>One language's half of a pattern, which is a context-free rule.</summary>
/// <param name="Symbol">The rule's left side: the nonterminal that it makes.</param>
/// <param name="Elements">The rule's right side. An index into this array is called a place.</param>
internal sealed record Side(Element Symbol, Element[] Elements)
{
    private const int NoHead = -1;

    /// <summary>The place of the element that passes its head word and features up to the left side, or -1.</summary>
    public int HeadPlace { get; } =
        Symbol.Index == Element.NoIndex
            ? NoHead
            : Array.FindLastIndex(Elements, element => element.Index == Symbol.Index);

    public bool HasHead => HeadPlace != NoHead;

    /// <summary>The head, if it is a word of the rule itself and not a nonterminal.</summary>
    public string? HeadWord => HasHead && Elements[HeadPlace].IsWord ? Elements[HeadPlace].Text : null;

    /// <summary>Makes a rule in which a lone word is the head, whether or not an index says so.</summary>
    public static Side WithImpliedHead(Element symbol, Element[] elements)
    {
        if (elements is not [{ IsWord: true, Index: Element.NoIndex } word])
        {
            return new Side(symbol, elements);
        }

        int index = Math.Max(1, symbol.Index);
        return new Side(symbol with { Index = index }, [word with { Index = index }]);
    }

    /// <summary>The right side in the formal notation.</summary>
    public override string ToString() => string.Join(' ', Elements.Select(PatternWriter.Write));
}
