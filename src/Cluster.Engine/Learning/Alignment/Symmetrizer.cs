using Cluster.Engine.Primitives;

namespace Cluster.Engine.Learning.Alignment;

/// <summary>The ways to make one alignment from the two directions (Koehn, Och and Marcu, 2003).</summary>
internal enum Symmetrization
{
    /// <summary>Each target word has at most one link.</summary>
    Forward,

    /// <summary>Each source word has at most one link.</summary>
    Reverse,
    Intersection,
    Union,
    Grow,
    GrowDiag,
    GrowDiagFinal,
    GrowDiagFinalAnd,
}

/// <summary>Starts from the links that both directions agree on, and grows them with links that one of them has.</summary>
internal readonly ref struct Symmetrizer
{
    private readonly ReadOnlySpan<int> _sourceOf;
    private readonly ReadOnlySpan<int> _targetOf;
    private readonly Span<bool> _sourceLinked;
    private readonly Span<bool> _targetLinked;
    private readonly List<WordLink> _links = [];

    private Symmetrizer(ReadOnlySpan<int> sourceOf, ReadOnlySpan<int> targetOf, Span<bool> linked)
    {
        _sourceOf = sourceOf;
        _targetOf = targetOf;
        _sourceLinked = linked[..targetOf.Length];
        _targetLinked = linked[targetOf.Length..];
    }

    // Row and column offsets in pairs: the four sides, then the four corners.
    private static ReadOnlySpan<int> Neighbours => [-1, 0, 0, -1, 1, 0, 0, 1, -1, -1, -1, 1, 1, -1, 1, 1];

    /// <summary>Takes each target word's source and each source word's target, or -1, and returns sorted links.</summary>
    public static WordLink[] Combine(ReadOnlySpan<int> sourceOf, ReadOnlySpan<int> targetOf, Symmetrization method)
    {
        var grid = new Symmetrizer(sourceOf, targetOf, stackalloc bool[sourceOf.Length + targetOf.Length]);
        for (int target = 0; target < sourceOf.Length; target++)
        {
            if (
                sourceOf[target] >= 0
                && (targetOf[sourceOf[target]] == target || method is Symmetrization.Forward or Symmetrization.Union)
            )
            {
                grid.Add(sourceOf[target], target);
            }
        }

        for (
            int source = 0;
            source < targetOf.Length && method is Symmetrization.Reverse or Symmetrization.Union;
            source++
        )
        {
            if (targetOf[source] >= 0 && sourceOf[targetOf[source]] != source)
            {
                grid.Add(source, targetOf[source]);
            }
        }

        if (method >= Symmetrization.Grow)
        {
            grid.Grow(method == Symmetrization.Grow ? Neighbours[..8] : Neighbours);
        }

        if (method >= Symmetrization.GrowDiagFinal)
        {
            grid.Finish(bothFree: method == Symmetrization.GrowDiagFinalAnd);
        }

        grid._links.Sort();
        return [.. grid._links];
    }

    private void Add(int source, int target)
    {
        _links.Add(new WordLink(source, target));
        _sourceLinked[source] = _targetLinked[target] = true;
    }

    // Words only ever become linked, so a neighbour refused once stays refused, and each link is visited once.
    private void Grow(ReadOnlySpan<int> offsets)
    {
        for (int visited = 0; visited < _links.Count; visited++)
        {
            for (int k = 0; k < offsets.Length; k += 2)
            {
                int source = _links[visited].Source + offsets[k];
                int target = _links[visited].Target + offsets[k + 1];
                if (
                    (uint)source < _targetOf.Length
                    && (uint)target < _sourceOf.Length
                    && (_sourceOf[target] == source || _targetOf[source] == target)
                )
                {
                    AddIfFree(source, target, bothFree: false);
                }
            }
        }
    }

    private void Finish(bool bothFree)
    {
        for (int target = 0; target < _sourceOf.Length; target++)
        {
            AddIfFree(_sourceOf[target], target, bothFree);
        }

        for (int source = 0; source < _targetOf.Length; source++)
        {
            AddIfFree(source, _targetOf[source], bothFree);
        }
    }

    private void AddIfFree(int source, int target, bool bothFree)
    {
        if (
            source >= 0
            && target >= 0
            && (
                bothFree
                    ? !_sourceLinked[source] && !_targetLinked[target]
                    : !_sourceLinked[source] || !_targetLinked[target]
            )
        )
        {
            Add(source, target);
        }
    }
}
