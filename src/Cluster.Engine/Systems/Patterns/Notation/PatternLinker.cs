using Cluster.Engine.Text;

namespace Cluster.Engine.Systems.Patterns.Notation;

/// <summary>
/// Makes a pattern from a source rule and a target rule, by giving each source nonterminal its partner in the target.
/// Partners have the same index. Where several have that index, one with the same symbol is preferred, and then the
/// first. Nonterminals without an index must have the same symbol.
/// </summary>
internal static class PatternLinker
{
    private const int MostElements = 2 * Sentences.MaxTokens;
    private const int MostNonterminals = 8;

    /// <exception cref="FormatException">A rule is empty or too long, or a nonterminal has no partner.</exception>
    public static Pattern Link(Side source, Side target)
    {
        CheckSizes(source, target);
        List<int> unlinked = [.. Enumerable.Range(0, target.Elements.Length).Where(i => !target.Elements[i].IsWord)];
        int[] links = new int[source.Elements.Length];
        for (int place = 0; place < links.Length; place++)
        {
            Element element = source.Elements[place];
            links[place] = element.IsWord ? Pattern.NoLink : TakePartner(element, target, unlinked);
        }

        if (unlinked.Count > 0)
        {
            throw NoPartner(target.Elements[unlinked[0]], otherSide: "source");
        }

        return new Pattern(source, target, links);
    }

    private static void CheckSizes(Side source, Side target)
    {
        if (source.Elements.Length == 0 || target.Elements.Length == 0)
        {
            throw new FormatException(
                "A side is empty. To drop or add a word, put it in a pattern with its neighbour."
            );
        }

        int longest = Math.Max(source.Elements.Length, target.Elements.Length);
        int nonterminals = source.Elements.Count(element => !element.IsWord);
        if (longest > MostElements || nonterminals > MostNonterminals)
        {
            throw new FormatException(
                $"A side has more than {MostElements} words or {MostNonterminals} nonterminals. Split the pattern."
            );
        }
    }

    /// <summary>
    /// Removes a nonterminal's partner from the places of the unlinked target nonterminals, and returns it.
    /// </summary>
    private static int TakePartner(Element nonterminal, Side target, List<int> unlinked)
    {
        List<int> sameIndex = unlinked.FindAll(place => target.Elements[place].Index == nonterminal.Index);
        List<int> sameSymbol = sameIndex.FindAll(place => target.Elements[place].Text == nonterminal.Text);
        bool symbolMayDiffer = sameSymbol.Count == 0 && nonterminal.Index != Element.NoIndex;
        List<int> candidates = symbolMayDiffer ? sameIndex : sameSymbol;
        if (candidates.Count == 0)
        {
            throw NoPartner(nonterminal, otherSide: "target");
        }

        unlinked.Remove(candidates[0]);
        return candidates[0];
    }

    private static FormatException NoPartner(Element nonterminal, string otherSide) =>
        new(
            $"{PatternWriter.Write(nonterminal)} is linked to nothing in the {otherSide}. "
                + "Give each nonterminal or * a partner with the same index."
        );
}
