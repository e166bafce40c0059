using Cluster.Engine.Primitives;

namespace Cluster.Engine.Models.Lexicons;

/// <summary>A 64-bit hash of a run of word ids, built a word at a time. It is part of the phrase table's format.</summary>
internal static class PhraseHash
{
    public const ulong Empty = 0x243F6A8885A308D3;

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
