using Cluster.Engine.Primitives;

namespace Cluster.Engine.Search.Forests;

/// <summary>
/// A polynomial hash of the target words that a tree yields. The hash of a tree follows from those of its subtrees
/// without reading their words again, and does not depend on the shape of the tree.
/// </summary>
/// <param name="Value">The polynomial whose coefficients are the words, evaluated at a fixed base.</param>
/// <param name="Shift">The base to the power of the number of words.</param>
internal readonly record struct YieldHash(ulong Value, ulong Shift)
{
    // Any large odd number would serve.
    private const ulong Base = 0x9E3779B97F4A7C15;

    public static YieldHash Of(ReadOnlySpan<int> words)
    {
        var hash = new YieldHash(Value: 0, Shift: 1);
        foreach (int word in words)
        {
            hash = hash.FollowedBy(new YieldHash(SeededRandom.Mix(Base + (uint)word), Base));
        }

        return hash;
    }

    public YieldHash FollowedBy(YieldHash next) => new((Value * next.Shift) + next.Value, Shift * next.Shift);
}
