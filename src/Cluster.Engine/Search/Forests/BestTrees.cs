using Cluster.Engine.Primitives;

namespace Cluster.Engine.Search.Forests;

/// <summary>A derivation: an edge of the forest, and derivations of its nodes in target order. Derivations share their parts.</summary>
internal sealed class Branch(int edge, Branch? first, Branch? second, float score)
{
    public int Edge => edge;

    public Branch? First => first;

    public Branch? Second => second;

    public float Score => score;

    /// <summary>A polynomial hash of its words, and the power of the base by which words before it are shifted.</summary>
    public (ulong Hash, ulong Shift) Spelling { get; init; }
}

/// <summary>
/// Lists the best derivations with distinct words, lazily (Huang and Chiang, 2005). Each item lists only distinct
/// translations, so the many trees that spell the same thing are dropped where they arise.
/// </summary>
internal sealed class BestTrees(Forest forest, CubeSearch search)
{
    private const ulong Base = 0x9E3779B97F4A7C15;
    private const int StepsPerEntry = 2000;

    private readonly Dictionary<int, Listing> _listings = [];
    private long _steps;

    /// <summary>Up to <paramref name="count"/> derivations of the root, best first, from the item that <see cref="CubeSearch.Run"/> returned.</summary>
    public List<(Branch Tree, float Score)> List(int sentences, int count)
    {
        _listings.Clear();
        _steps = (long)StepsPerEntry * count;
        var trees = new List<(Branch, float)>();
        while (trees.Count < count && Find(sentences, trees.Count) is { First: { } tree } whole)
        {
            trees.Add((tree, whole.Score));
        }

        return trees;
    }

    private Branch? Find(int item, int rank)
    {
        if (!_listings.TryGetValue(item, out Listing? listing))
        {
            _listings.Add(item, listing = new Listing());
            for (int arc = search.Items[item].FirstArc; arc != Forest.None; arc = search.Arcs[arc].Next)
            {
                listing.Agenda.Enqueue((arc, 0, 0), Priority.Of(search.Arcs[arc].Score, arc));
            }
        }

        while (listing.Found.Count <= rank && (rank == 0 || _steps-- > 0))
        {
            // The neighbours of the last choice wait until now, since offering them makes the children find more.
            if (listing.Last is var (last, firstRank, secondRank))
            {
                listing.Last = null;
                Offer(listing, last, firstRank, secondRank + 1);
                if (secondRank == 0)
                {
                    Offer(listing, last, firstRank + 1, 0);
                }
            }

            if (!listing.Agenda.TryDequeue(out (int Arc, int First, int Second) next, out _))
            {
                break;
            }

            listing.Last = next;
            if (Combine(next.Arc, next.First, next.Second) is { } branch && listing.Spellings.Add(branch.Spelling.Hash))
            {
                listing.Found.Add(branch);
            }
        }

        return rank < listing.Found.Count ? listing.Found[rank] : null;
    }

    private void Offer(Listing listing, int arc, int firstRank, int secondRank)
    {
        if (Combine(arc, firstRank, secondRank) is { } branch)
        {
            listing.Agenda.Enqueue((arc, firstRank, secondRank), Priority.Of(branch.Score, arc));
        }
    }

    /// <summary>An arc over its items' derivations of these ranks, or null if they have too few.</summary>
    private Branch? Combine(int index, int firstRank, int secondRank)
    {
        ItemArc arc = search.Arcs[index];
        if (arc.First == Forest.None)
        {
            return firstRank + secondRank > 0
                ? null
                : new Branch(arc.Edge, null, null, arc.Score)
                {
                    Spelling = Spell(forest.WordsOf(forest.Edges[arc.Edge])),
                };
        }

        Branch? second = arc.Second == Forest.None ? null : Find(arc.Second, secondRank);
        if ((second is null && secondRank > 0) || Find(arc.First, firstRank) is not { } first)
        {
            return null;
        }

        float loss =
            search.Items[arc.First].Score
            - first.Score
            + (second is null ? 0 : search.Items[arc.Second].Score - second.Score);
        (ulong hash, ulong shift) = second?.Spelling ?? (0, 1);
        return new Branch(arc.Edge, first, second, arc.Score - loss)
        {
            Spelling = ((first.Spelling.Hash * shift) + hash, first.Spelling.Shift * shift),
        };
    }

    private static (ulong Hash, ulong Shift) Spell(ReadOnlySpan<int> words)
    {
        (ulong hash, ulong shift) = (0, 1);
        foreach (int word in words)
        {
            (hash, shift) = ((hash * Base) + SeededRandom.Mix(Base + (uint)word), shift * Base);
        }

        return (hash, shift);
    }

    private sealed class Listing
    {
        public List<Branch> Found { get; } = [];

        public HashSet<ulong> Spellings { get; } = [];

        public PriorityQueue<(int Arc, int First, int Second), long> Agenda { get; } = new();

        public (int Arc, int First, int Second)? Last { get; set; }
    }
}
