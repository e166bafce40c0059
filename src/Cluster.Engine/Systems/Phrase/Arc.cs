using Cluster.Engine.Models.Lexicons;

namespace Cluster.Engine.Systems.Phrase;

/// <summary>
/// An edge of the <see cref="Lattice"/>: one translated phrase, leading from a hypothesis to another.
/// </summary>
internal struct Arc
{
    /// <summary>In place of an arc's index where there is no arc.</summary>
    public const int None = -1;

    /// <summary>The index of the hypothesis that it extends.</summary>
    public int From;

    /// <summary>The index of its translation in the <see cref="OptionStore"/>.</summary>
    public int Option;

    /// <summary>The arc into the same hypothesis that was added before this one.</summary>
    public int Previous;

    /// <summary>The best score of a path that ends with this arc.</summary>
    public float Score;

    /// <summary>The log10 probability of its target words, and of the sentence's end if they are the last.</summary>
    public float LogProb;

    public ushort SourceStart;
    public byte SourceLength;

    /// <summary>Its orientation to the phrase before.</summary>
    public Orientation Orientation;

    public readonly int SourceEnd => SourceStart + SourceLength;
}
