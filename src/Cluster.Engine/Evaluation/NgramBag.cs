using Cluster.Engine.Primitives;

namespace Cluster.Engine.Evaluation;

/// <summary>
/// The n-grams of a line, for each order a sorted array of 64-bit hashes with repeats, so that clipped matching is a merge.
/// Only n-grams of one line are ever matched, which makes a collision far less likely than a hardware fault.
/// </summary>
internal sealed class NgramBag
{
    private readonly ulong[][] _orders;

    public NgramBag(ReadOnlySpan<ulong> tokens, int orders)
    {
        _orders = new ulong[orders][];
        for (int n = 0; n < orders; n++)
        {
            _orders[n] = new ulong[Math.Max(0, tokens.Length - n)];
            for (int i = 0; i < _orders[n].Length; i++)
            {
                _orders[n][i] = Extend(n == 0 ? 0 : _orders[n - 1][i], tokens[i + n]);
            }
        }

        foreach (ulong[] order in _orders)
        {
            Array.Sort(order);
        }
    }

    private NgramBag(ulong[][] orders) => _orders = orders;

    /// <summary>The hash of an n-gram from that of its prefix, which is 0 for a single token.</summary>
    public static ulong Extend(ulong prefix, ulong token) => SeededRandom.Mix((prefix * 0x9E3779B97F4A7C15) + token);

    /// <summary>Holds each n-gram as often as the line that has it most.</summary>
    public static NgramBag Union(IEnumerable<ulong[]> lines, int orders) =>
        lines
            .Select(tokens => new NgramBag(tokens, orders))
            .Aggregate((a, b) => new NgramBag([.. a._orders.Zip(b._orders, Union)]));

    /// <summary>The number of n-grams of <paramref name="n"/> + 1 tokens.</summary>
    public int Count(int n) => _orders[n].Length;

    /// <summary>How many of those the two bags share, or the sum of their weights.</summary>
    public double Matches(NgramBag other, int n, Dictionary<ulong, double>? weights = null)
    {
        ulong[] a = _orders[n],
            b = other._orders[n];
        double sum = 0;
        for (int i = 0, j = 0; i < a.Length && j < b.Length; )
        {
            (ulong x, ulong y) = (a[i], b[j]);
            sum += x == y ? weights?[x] ?? 1 : 0;
            i += x <= y ? 1 : 0;
            j += y <= x ? 1 : 0;
        }

        return sum;
    }

    private static ulong[] Union(ulong[] a, ulong[] b)
    {
        List<ulong> union = new(a.Length + b.Length);
        int i = 0,
            j = 0;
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
