using Cluster.Engine.Primitives;

namespace Cluster.Engine.Learning.Analysis.FeatureExtraction;

/// <summary>
/// How an analyser hashes text, for its features and for the keys of its lexicon. It stores only the hashes, so this
/// function is part of its file format.
/// </summary>
internal static class FeatureHash
{
    private const ulong FnvOffsetBasis = 0xCBF29CE484222325;
    private const ulong FnvPrime = 0x100000001B3;

    public static uint Of(ReadOnlySpan<char> text) => (uint)Of(seed: 0, text);

    /// <summary>FNV-1a from a seed, mixed at the end so that any part of the result is a good hash.</summary>
    public static ulong Of(ulong seed, ReadOnlySpan<char> text)
    {
        ulong hash = FnvOffsetBasis ^ seed;
        foreach (char character in text)
        {
            hash = (hash ^ character) * FnvPrime;
        }

        return SeededRandom.Mix(hash);
    }
}
