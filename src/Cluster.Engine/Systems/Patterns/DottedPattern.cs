using Cluster.Engine.Systems.Patterns.Notation;

namespace Cluster.Engine.Systems.Patterns;

/// <summary>
/// An arc of the <see cref="EarleyParser"/>: a written pattern whose first source elements have been matched. The dot
/// stands between those and the elements that are still to be matched.
/// </summary>
/// <param name="Entry">The pattern.</param>
/// <param name="Start">The position in the sentence at which the match starts.</param>
/// <param name="Places">For each matched element, a word's position or a nonterminal's node in the forest.</param>
/// <param name="Fillers">For each matched element, the constituent that fills it, or null for a word.</param>
internal sealed record DottedPattern(PatternEntry Entry, int Start, int[] Places, Constituent?[] Fillers)
{
    public Pattern Pattern => Entry.Pattern;

    /// <summary>How many elements have been matched.</summary>
    public int Dot => Places.Length;

    public bool IsComplete => Dot == Pattern.Source.Elements.Length;

    /// <summary>The element after the dot.</summary>
    public Element Next => Pattern.Source.Elements[Dot];

    /// <summary>The arc in which nothing has been matched yet.</summary>
    public static DottedPattern Predict(PatternEntry entry, int start) => new(entry, start, [], []);

    /// <summary>Moves the dot over a word, which matches the token at a position.</summary>
    public DottedPattern AfterWord(int position) => new(Entry, Start, [.. Places, position], [.. Fillers, null]);

    /// <summary>Moves the dot over a nonterminal.</summary>
    public DottedPattern AfterNonterminal(Constituent filler) =>
        new(Entry, Start, [.. Places, filler.Node], [.. Fillers, filler]);
}
