namespace Cluster.Engine.Systems.Transfer;

/// <summary>
/// Finds the transfer rules in one pair of aligned f-structures, as phrase extraction finds phrase pairs in aligned
/// strings. A rule must obey the contiguity constraint of Riezler and Maxwell (2006): each of its sides is connected,
/// and no link leads from inside it to outside. Every small snippet of the source is tried. The smallest that pass are
/// the paper's primitive rules, and the others are its combinations of adjacent ones.
/// </summary>
/// <param name="pair">The f-structures.</param>
/// <param name="filterCategories">Whether to keep only the rules whose two top units have the same category.</param>
internal sealed class RuleExtractor(AlignedStructures pair, bool filterCategories)
{
    public const int MostSourceUnits = 4;

    private const int MostTargetUnits = 6;

    private readonly FStructure _source = pair.Source;
    private readonly FStructure _target = pair.Target;

    /// <summary>All the rules. A source leaf with no link gives one with an empty target.</summary>
    public IEnumerable<SnippetPair> Extract()
    {
        for (int top = 0; top < _source.Units.Length; top++)
        {
            if (_source.IsLeaf(top) && pair.TargetsOf[top].Length == 0)
            {
                yield return new SnippetPair([top], Target: []);
            }

            foreach (int[] snippet in _source.Snippets(top, MostSourceUnits).Where(IsWorthTrying))
            {
                foreach (int[] target in TargetSides(snippet, _source[top]))
                {
                    yield return new SnippetPair(snippet, target);
                }
            }
        }
    }

    /// <summary>
    /// Snippets of the largest size are many and seldom recur, so their words must also be side by side.
    /// </summary>
    private static bool IsWorthTrying(int[] snippet) =>
        snippet.Length < MostSourceUnits || snippet[^1] - snippet[0] < MostSourceUnits;

    /// <summary>
    /// The smallest target snippet that translates a source snippet, and the same with its unlinked leaves.
    /// </summary>
    private IEnumerable<int[]> TargetSides(int[] snippet, Unit sourceTop)
    {
        List<int> units = LinkedTargets(snippet);
        if (units.Count == 0 || !TryConnect(units))
        {
            yield break;
        }

        if (filterCategories && sourceTop.Category != _target[TopsOf(units)[^1]].Category)
        {
            yield break;
        }

        yield return [.. units.Order()];

        // A leaf with no link is mostly a function word, which belongs to the predicate above it.
        IEnumerable<int> dependents = units.SelectMany(unit => _target.Children[unit]);
        IEnumerable<int> unlinkedLeaves = dependents.Where(unit => IsUnlinked(unit) && _target.IsLeaf(unit));
        int[] withLeaves = [.. units.Union(unlinkedLeaves).Order()];
        if (withLeaves.Length > units.Count && withLeaves.Length <= MostTargetUnits)
        {
            yield return withLeaves;
        }
    }

    /// <summary>
    /// The target units that a snippet is linked to, or none if one of them is also linked outside it.
    /// </summary>
    private List<int> LinkedTargets(int[] snippet)
    {
        List<int> linked = [];
        foreach (int sourceUnit in snippet)
        {
            foreach (int unit in pair.TargetsOf[sourceUnit])
            {
                if (pair.SourcesOf[unit].AsSpan().ContainsAnyExcept(snippet))
                {
                    return [];
                }

                if (!linked.Contains(unit))
                {
                    linked.Add(unit);
                }
            }
        }

        return linked;
    }

    /// <summary>
    /// Adds unlinked parents to some target units until they are connected, and says whether few enough sufficed.
    /// </summary>
    private bool TryConnect(List<int> units)
    {
        while (units.Count <= MostTargetUnits)
        {
            List<int> tops = TopsOf(units);
            if (tops.Count == 1 || AreAdjacentSiblings(tops, units))
            {
                return true;
            }

            int underBridge = tops.FindIndex(top => _target[top].Parent >= 0 && IsUnlinked(_target[top].Parent));
            if (underBridge < 0)
            {
                return false;
            }

            units.Add(_target[tops[underBridge]].Parent);
        }

        return false;
    }

    /// <summary>
    /// Units whose words are side by side, and whose tops have one parent, count as connected through that parent.
    /// </summary>
    private bool AreAdjacentSiblings(List<int> tops, List<int> units)
    {
        bool haveOneParent = tops.TrueForAll(top => _target[top].Parent == _target[tops[0]].Parent);
        return haveOneParent && units.Max() - units.Min() < units.Count;
    }

    /// <summary>Those of some target units whose parents are not among them.</summary>
    private List<int> TopsOf(List<int> units) => units.FindAll(unit => !units.Contains(_target[unit].Parent));

    private bool IsUnlinked(int targetUnit) => pair.SourcesOf[targetUnit].Length == 0;
}
