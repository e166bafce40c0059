using System.Runtime.CompilerServices;

namespace Cluster.Engine.Learning.Analysis.FeatureExtraction;

/// <summary>
/// Collects the features of one decision, such as which tag a word has, in the caller's buffer. A feature is a hash of
/// its template and of up to four values, such as a word and the tag before it. The template is simply the feature's
/// place in the list, so every decision of a kind must add the same templates in the same order. Stored analysers
/// depend on that order and on the hash.
/// </summary>
internal ref struct FeatureList(Span<uint> buffer)
{
    /// <summary>With no more features than this, a sum of their 8-bit weights fits in 16 bits.</summary>
    public const int Capacity = 128;

    // A different large odd number for each value, so that the order of the values matters.
    private const ulong FirstMultiplier = 0x9E3779B97F4A7C15;
    private const ulong SecondMultiplier = 0xBF58476D1CE4E5B9;
    private const ulong ThirdMultiplier = 0x94D049BB133111EB;
    private const ulong FourthMultiplier = 0xD6E8FEB86659FD93;

    private readonly Span<uint> _buffer = buffer;
    private int _count;

    public readonly Span<uint> Hashes => _buffer[.._count];

    /// <summary>Adds the feature that the next template has these values.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(uint first, uint second = 0, uint third = 0, uint fourth = 0)
    {
        int index = _count;
        ulong templateAndFirst = first | ((ulong)(uint)(index + 1) << 32);
        ulong hash =
            (templateAndFirst * FirstMultiplier)
            + (second * SecondMultiplier)
            + (third * ThirdMultiplier)
            + (fourth * FourthMultiplier);
        _buffer[index] = (uint)(hash >> 32);
        _count = index + 1;
    }
}
