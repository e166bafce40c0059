using Cluster.Engine.Primitives;

namespace Cluster.Engine.Learning.Alignment;

/// <summary>
/// Makes one word alignment of a sentence pair from those of the two directions, by a method of
/// <see cref="Symmetrization"/>. The links that both directions agree on are reliable but few, so the usual methods
/// start from them and add links that only one direction has, where those reach words that are still unlinked.
/// </summary>
internal readonly ref struct Symmetrizer
{
    /// <summary>In one direction's alignment, the partner of a word that has none.</summary>
    public const int Unlinked = -1;

    private static readonly Offset[] SideNeighbours = [new(-1, 0), new(0, -1), new(1, 0), new(0, 1)];
    private static readonly Offset[] CornerNeighbours = [new(-1, -1), new(-1, 1), new(1, -1), new(1, 1)];
    private static readonly Offset[] AllNeighbours = [.. SideNeighbours, .. CornerNeighbours];

    private readonly ReadOnlySpan<int> _sourceOf;
    private readonly ReadOnlySpan<int> _targetOf;
    private readonly Span<bool> _sourceIsLinked;
    private readonly Span<bool> _targetIsLinked;
    private readonly List<WordLink> _links = [];

    private Symmetrizer(ReadOnlySpan<int> sourceOf, ReadOnlySpan<int> targetOf, Span<bool> scratch)
    {
        _sourceOf = sourceOf;
        _targetOf = targetOf;
        _sourceIsLinked = scratch[..SourceLength];
        _targetIsLinked = scratch[SourceLength..];
    }

    private int SourceLength => _targetOf.Length;

    private int TargetLength => _sourceOf.Length;

    /// <summary>Returns the links, sorted.</summary>
    /// <param name="sourceOf">The forward alignment: each target word's source, or <see cref="Unlinked"/>.</param>
    /// <param name="targetOf">The reverse alignment: each source word's target, or <see cref="Unlinked"/>.</param>
    /// <param name="method">Which links to take.</param>
    public static WordLink[] Combine(ReadOnlySpan<int> sourceOf, ReadOnlySpan<int> targetOf, Symmetrization method)
    {
        Span<bool> scratch = stackalloc bool[sourceOf.Length + targetOf.Length];
        return new Symmetrizer(sourceOf, targetOf, scratch).Combine(method);
    }

    private WordLink[] Combine(Symmetrization method)
    {
        AddForwardLinks(onlyAgreed: method is not (Symmetrization.Forward or Symmetrization.Union));
        if (method is Symmetrization.Reverse or Symmetrization.Union)
        {
            AddLinksOfReverseAlone();
        }

        if (method >= Symmetrization.Grow)
        {
            Grow(method == Symmetrization.Grow ? SideNeighbours : AllNeighbours);
        }

        if (method >= Symmetrization.GrowDiagFinal)
        {
            AddFinalLinks(bothMustBeUnlinked: method == Symmetrization.GrowDiagFinalAnd);
        }

        _links.Sort();
        return [.. _links];
    }

    private void AddForwardLinks(bool onlyAgreed)
    {
        for (int target = 0; target < TargetLength; target++)
        {
            int source = _sourceOf[target];
            if (source != Unlinked && (!onlyAgreed || _targetOf[source] == target))
            {
                Add(source, target);
            }
        }
    }

    private void AddLinksOfReverseAlone()
    {
        for (int source = 0; source < SourceLength; source++)
        {
            int target = _targetOf[source];
            if (target != Unlinked && _sourceOf[target] != source)
            {
                Add(source, target);
            }
        }
    }

    /// <summary>
    /// Visits each link once, including those added on the way. One pass is enough: words only ever become linked, so a
    /// neighbour that is refused once would be refused again.
    /// </summary>
    private void Grow(ReadOnlySpan<Offset> neighbours)
    {
        for (int visited = 0; visited < _links.Count; visited++)
        {
            WordLink link = _links[visited];
            foreach (Offset offset in neighbours)
            {
                int source = link.Source + offset.Source;
                int target = link.Target + offset.Target;
                if (IsInUnion(source, target))
                {
                    AddIfUnlinked(source, target, bothMustBeUnlinked: false);
                }
            }
        }
    }

    private void AddFinalLinks(bool bothMustBeUnlinked)
    {
        for (int target = 0; target < TargetLength; target++)
        {
            AddIfUnlinked(_sourceOf[target], target, bothMustBeUnlinked);
        }

        for (int source = 0; source < SourceLength; source++)
        {
            AddIfUnlinked(source, _targetOf[source], bothMustBeUnlinked);
        }
    }

    private bool IsInUnion(int source, int target)
    {
        bool isInSentences = (uint)source < SourceLength && (uint)target < TargetLength;
        return isInSentences && (_sourceOf[target] == source || _targetOf[source] == target);
    }

    private void AddIfUnlinked(int source, int target, bool bothMustBeUnlinked)
    {
        if (source == Unlinked || target == Unlinked)
        {
            return;
        }

        bool sourceIsFree = !_sourceIsLinked[source];
        bool targetIsFree = !_targetIsLinked[target];
        bool isAllowed = bothMustBeUnlinked ? sourceIsFree && targetIsFree : sourceIsFree || targetIsFree;
        if (isAllowed)
        {
            Add(source, target);
        }
    }

    private void Add(int source, int target)
    {
        _links.Add(new WordLink(source, target));
        _sourceIsLinked[source] = true;
        _targetIsLinked[target] = true;
    }

    /// <summary>The step from a link to a neighbour, in the grid of source and target positions.</summary>
    private readonly record struct Offset(int Source, int Target);
}
