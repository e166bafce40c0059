using Cluster.Engine.Primitives;

namespace Cluster.Engine.Models.Lexicons;

/// <summary>
/// A 64-bit hash of a run of word ids. It is built a word at a time, so all the phrases that start at one word cost one
/// step each. Stored phrase tables depend on it.
/// </summary>
internal static class PhraseHash
{
    /// <summary>The hash of no words. Any number would do, and this one is the fraction of pi.</summary>
    public const ulong Empty = 0x243F6A8885A308D3;

    /// <summary>The hash of a run with one more word at its end.</summary>
    public static ulong Extend(ulong hash, int word) => SeededRandom.Mix(hash + (uint)word);

    public static ulong Of(ReadOnlySpan<int> words)
    {
        ulong hash = Empty;
        foreach (int word in words)
        {
            hash = Extend(hash, word);
        }

        return hash;
    }
}
