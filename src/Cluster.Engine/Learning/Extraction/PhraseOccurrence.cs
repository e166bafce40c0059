using System.Runtime.InteropServices;
using Cluster.Engine.Models.Lexicons;

namespace Cluster.Engine.Learning.Extraction;

/// <summary>
/// One place in the corpus where a phrase pair was found. A corpus has tens of millions, so it holds no words: phrases
/// are told apart by their 64-bit hashes alone, and are read back from the corpus when they are scored.
/// </summary>
[StructLayout(LayoutKind.Sequential, Pack = 4)]
internal struct PhraseOccurrence : IComparable<PhraseOccurrence>
{
    public ulong SourceHash;
    public ulong TargetHash;

    /// <summary>The index of the sentence pair in its <see cref="AlignedCorpus"/>.</summary>
    public int Sentence;

    /// <summary>
    /// Tells apart the ways in which one pair can be aligned inside. It is a hash of the links, or for a pair with gaps
    /// the places of those.
    /// </summary>
    public ushort InnerAlignment;

    public byte SourceStart;
    public byte SourceLength;
    public byte TargetStart;
    public byte TargetLength;

    /// <summary>Its orientation to what comes before it in the target.</summary>
    public Orientation Orientation;

    /// <summary>The orientation to it of what comes after it in the target.</summary>
    public Orientation NextOrientation;

    public readonly bool IsSamePair(in PhraseOccurrence other) =>
        SourceHash == other.SourceHash && TargetHash == other.TargetHash;

    /// <summary>Whether a position of the source sentence is inside it.</summary>
    public readonly bool CoversSource(int position) => (uint)(position - SourceStart) < SourceLength;

    /// <summary>
    /// Orders by source, target and inner alignment, and then by place. The order is total, so that sorting gives one
    /// result however threads gathered the occurrences.
    /// </summary>
    public readonly int CompareTo(PhraseOccurrence other)
    {
        if (SourceHash != other.SourceHash)
        {
            return SourceHash < other.SourceHash ? -1 : 1;
        }

        if (TargetHash != other.TargetHash)
        {
            return TargetHash < other.TargetHash ? -1 : 1;
        }

        if (InnerAlignment != other.InnerAlignment)
        {
            return InnerAlignment - other.InnerAlignment;
        }

        if (Sentence != other.Sentence)
        {
            return Sentence - other.Sentence;
        }

        return SourceStart != other.SourceStart ? SourceStart - other.SourceStart : TargetStart - other.TargetStart;
    }
}
