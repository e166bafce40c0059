using System.Runtime.CompilerServices;
using Cluster.Engine.Primitives;

namespace Cluster.Engine.Learning.Analysis.Perceptrons;

/// <summary>
/// The features of one decision, as hashes. A feature's template is its place in the list, so every decision of a kind
/// must add the same templates in the same order. The hashes and the templates are part of the stored format.
/// </summary>
internal ref struct Features(Span<uint> buffer)
{
    /// <summary>With no more features than this, a sum of 8-bit weights fits in 16 bits.</summary>
    public const int Most = 128;

    private readonly Span<uint> _buffer = buffer;
    private int _count;

    public readonly Span<uint> Hashes => _buffer[.._count];

    public static uint Hash(ReadOnlySpan<char> text) => (uint)Hash(0, text);

    /// <summary>FNV-1a from a seed, then mixed.</summary>
    public static ulong Hash(ulong seed, ReadOnlySpan<char> text)
    {
        ulong hash = 0xCBF29CE484222325 ^ seed;
        foreach (char c in text)
        {
            hash = (hash ^ c) * 0x100000001B3;
        }

        return SeededRandom.Mix(hash);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(uint a, uint b = 0, uint c = 0, uint d = 0)
    {
        ulong hash =
            ((a | ((ulong)(uint)(_count + 1) << 32)) * 0x9E3779B97F4A7C15)
            + (b * 0xBF58476D1CE4E5B9)
            + (c * 0x94D049BB133111EB)
            + (d * 0xD6E8FEB86659FD93);
        _buffer[_count++] = (uint)(hash >> 32);
    }
}
