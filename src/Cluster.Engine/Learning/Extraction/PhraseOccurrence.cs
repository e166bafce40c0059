using System.Runtime.InteropServices;
using Cluster.Engine.Models.Lexicons;
using Cluster.Engine.Work.Memory;

namespace Cluster.Engine.Learning.Extraction;

/// <summary>One place where a phrase pair was found. Phrases are told apart by their 64-bit hashes alone.</summary>
[StructLayout(LayoutKind.Sequential, Pack = 4)]
internal struct PhraseOccurrence : IComparable<PhraseOccurrence>
{
    /// <summary>About a page of memory, as every bucket of every thread has one that is partly filled.</summary>
    public const int PerPage = 146;

    public ulong SourceHash;
    public ulong TargetHash;

    /// <summary>The pair's index in its <see cref="AlignedCorpus"/>.</summary>
    public int Sentence;

    /// <summary>A hash of the links inside the phrase pair, or the places of its gaps.</summary>
    public ushort LinkHash;
    public byte SourceStart;
    public byte SourceLength;
    public byte TargetStart;
    public byte TargetLength;
    public Orientation Before;
    public Orientation After;

    /// <summary>A total order, so that sorting gives one result however the occurrences were gathered.</summary>
    public readonly int CompareTo(PhraseOccurrence other) =>
        SourceHash != other.SourceHash ? (SourceHash < other.SourceHash ? -1 : 1)
        : TargetHash != other.TargetHash ? (TargetHash < other.TargetHash ? -1 : 1)
        : LinkHash != other.LinkHash ? LinkHash - other.LinkHash
        : Sentence != other.Sentence ? Sentence - other.Sentence
        : SourceStart != other.SourceStart ? SourceStart - other.SourceStart
        : TargetStart - other.TargetStart;
}

/// <summary>Finds the pairs of each sentence that it is given, and sorts them into buckets by source. One thread owns it.</summary>
internal interface IPairExtractor
{
    BlockList<PhraseOccurrence>[] Buckets { get; }

    void Extract(int sentence);
}
