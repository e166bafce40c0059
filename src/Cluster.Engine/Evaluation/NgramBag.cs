using Cluster.Engine.Primitives;

namespace Cluster.Engine.Evaluation;

/// <summary>
/// The n-grams of a line, with their repeats. Each order is a sorted array of 64-bit hashes, so the clipped matches of
/// two bags are counted by merging them. Only n-grams of one line are ever matched, which makes a collision of hashes
/// far less likely than a hardware fault. Orders count from 0, so order 0 holds single tokens.
/// </summary>
internal sealed class NgramBag
{
    /// <summary>The hash of the n-gram of no tokens, which is the prefix of a single token.</summary>
    public const ulong EmptyPrefix = 0;

    // 2^64 over the golden ratio. It spreads a prefix's bits, so that the order of the tokens matters.
    private const ulong PrefixMultiplier = 0x9E3779B97F4A7C15;

    private readonly ulong[][] _hashesByOrder;

    public NgramBag(ReadOnlySpan<ulong> tokens, int orders)
    {
        _hashesByOrder = new ulong[orders][];
        for (int order = 0; order < orders; order++)
        {
            ulong[] hashes = new ulong[Math.Max(0, tokens.Length - order)];
            for (int start = 0; start < hashes.Length; start++)
            {
                ulong prefix = order == 0 ? EmptyPrefix : _hashesByOrder[order - 1][start];
                hashes[start] = Extend(prefix, tokens[start + order]);
            }

            _hashesByOrder[order] = hashes;
        }

        // Each order is made from the one below by position, so none is sorted until all are made.
        foreach (ulong[] hashes in _hashesByOrder)
        {
            Array.Sort(hashes);
        }
    }

    private NgramBag(ulong[][] hashesByOrder) => _hashesByOrder = hashesByOrder;

    /// <summary>The hash of an n-gram, from the hashes of its prefix and its last token.</summary>
    public static ulong Extend(ulong prefix, ulong token) => SeededRandom.Mix((prefix * PrefixMultiplier) + token);

    /// <summary>A bag that holds each n-gram as often as the line that has it most.</summary>
    public static NgramBag Union(IEnumerable<ulong[]> lines, int orders) =>
        lines.Select(tokens => new NgramBag(tokens, orders)).Aggregate(UnionOfBags);

    /// <summary>The number of n-grams of an order.</summary>
    public int Count(int order) => _hashesByOrder[order].Length;

    /// <summary>How many n-grams of an order the two bags share or, given weights, the sum of their weights.</summary>
    public double Matches(NgramBag other, int order, Dictionary<ulong, double>? weights = null)
    {
        ulong[] ours = _hashesByOrder[order];
        ulong[] theirs = other._hashesByOrder[order];
        double sum = 0;
        int i = 0;
        int j = 0;
        while (i < ours.Length && j < theirs.Length)
        {
            ulong ourHash = ours[i];
            ulong theirHash = theirs[j];
            if (ourHash == theirHash)
            {
                sum += weights is null ? 1 : weights[ourHash];
            }

            // The smaller side moves on, or both do. Hashes compare at random, so branches here would be mispredicted.
            i += ourHash <= theirHash ? 1 : 0;
            j += theirHash <= ourHash ? 1 : 0;
        }

        return sum;
    }

    private static NgramBag UnionOfBags(NgramBag a, NgramBag b) =>
        new([.. a._hashesByOrder.Zip(b._hashesByOrder, UnionOfSorted)]);

    private static ulong[] UnionOfSorted(ulong[] a, ulong[] b)
    {
        List<ulong> union = new(a.Length + b.Length);
        int i = 0;
        int j = 0;
        while (i < a.Length && j < b.Length)
        {
            ulong least = Math.Min(a[i], b[j]);
            union.Add(least);
            i += a[i] == least ? 1 : 0;
            j += b[j] == least ? 1 : 0;
        }

        return [.. union, .. a.AsSpan(i), .. b.AsSpan(j)];
    }
}
