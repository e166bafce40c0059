using Cluster.Engine.Learning.Analysis;

namespace Cluster.Engine.Systems.Transfer;

/// <summary>
/// The functional structure of a sentence, as in Lexical Functional Grammar: a tree of predicates, each with the
/// function that it has in the one above, such as subject. Riezler and Maxwell (2006) get theirs from hand-written
/// grammars. This one is read off a dependency parse, with a <see cref="Unit"/> for each word. Units are known by their
/// indexes, which follow the order of the words.
/// </summary>
internal sealed class FStructure
{
    /// <summary>A unit with very many dependents, as in a list, would otherwise start too many snippets.</summary>
    private const int MostSnippets = 200;

    public FStructure(Word[] words)
    {
        Units = Array.ConvertAll(words, Unit.Of);
        ILookup<int, int> unitsOfParent = Enumerable.Range(0, words.Length).ToLookup(unit => words[unit].Head);
        Children = [.. Enumerable.Range(0, words.Length).Select(unit => unitsOfParent[unit].ToArray())];
        Roots = [.. unitsOfParent[-1]];
    }

    public Unit[] Units { get; }

    /// <summary>The dependents of each unit, in order.</summary>
    public int[][] Children { get; }

    /// <summary>The units with no parent. A parse has one, but a treebank's sentence may have more.</summary>
    public int[] Roots { get; }

    public Unit this[int unit] => Units[unit];

    public bool IsLeaf(int unit) => Children[unit].Length == 0;

    /// <summary>A unit and its dependents, in order.</summary>
    public int[] Family(int head) => [.. Children[head].Append(head).Order()];

    /// <summary>The first unit of the subtree under a unit, which may be the unit itself.</summary>
    public int FirstUnder(int unit) => Children[unit] is [var first, ..] && first < unit ? FirstUnder(first) : unit;

    /// <summary>The last unit of the subtree under a unit, which may be the unit itself.</summary>
    public int LastUnder(int unit) => Children[unit] is [.., var last] && last > unit ? LastUnder(last) : unit;

    /// <summary>
    /// The snippets that have a unit at their top. A snippet is the paper's word for a connected set of units, which is
    /// what one side of a transfer rule covers. Each is listed once, with its units in order.
    /// </summary>
    public List<int[]> Snippets(int top, int mostUnits)
    {
        List<int[]> found = [];
        AddSnippets([top], Children[top], mostUnits, found);
        return found;
    }

    /// <summary>For each leaf, the predicates on the way down to it from the root.</summary>
    public IEnumerable<string[]> Paths() => Enumerable.Range(0, Units.Length).Where(IsLeaf).Select(PathTo);

    private string[] PathTo(int unit) => unit < 0 ? [] : [.. PathTo(Units[unit].Parent), Units[unit].Predicate];

    /// <summary>Adds a snippet, and all those that grow from it by taking units from its frontier.</summary>
    private void AddSnippets(int[] snippet, int[] frontier, int mostUnits, List<int[]> found)
    {
        found.Add([.. snippet.Order()]);
        if (snippet.Length >= mostUnits)
        {
            return;
        }

        for (int i = 0; i < frontier.Length && found.Count < MostSnippets; i++)
        {
            // The units before this one leave the frontier, since the snippets that have them were added already.
            int taken = frontier[i];
            int[] nextFrontier = [.. frontier.AsSpan(i + 1), .. Children[taken]];
            AddSnippets([.. snippet, taken], nextFrontier, mostUnits, found);
        }
    }
}
