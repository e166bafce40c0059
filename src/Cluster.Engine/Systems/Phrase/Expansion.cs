using Cluster.Engine.Models.Lexicons;

namespace Cluster.Engine.Systems.Phrase;

/// <summary>
/// A hypothesis and a source span that may be translated next. It waits in the <see cref="Agenda"/> with one estimate
/// for all of the span's options, so search can drop them together.
/// </summary>
internal struct Expansion
{
    /// <summary>The rank that the best option would reach if the language model gained nothing from context.</summary>
    public float EstimatedRank;

    /// <summary>The hypothesis's score for this orientation, plus the distortion of the jump to the span.</summary>
    public float Score;

    /// <summary>The future cost of the words that would remain.</summary>
    public float FutureCost;

    /// <summary>The same, plus the distortion of the jumps that those words would need.</summary>
    public float FutureCostWithJumps;

    /// <summary>The coverage once the span is translated.</summary>
    public Coverage Coverage;

    /// <summary>The hypothesis's index in the <see cref="Lattice"/>.</summary>
    public int From;

    /// <summary>Where the span's options start in the <see cref="OptionStore"/>.</summary>
    public int FirstOption;
    public int OptionCount;

    public ushort SourceStart;
    public byte SourceLength;
    public Orientation Orientation;
}
