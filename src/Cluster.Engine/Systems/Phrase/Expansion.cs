using Cluster.Engine.Models.Lexicons;

namespace Cluster.Engine.Systems.Phrase;

/// <summary>A hypothesis and a span that may follow it: all of the span's options wait behind one estimate.</summary>
internal struct Expansion
{
    /// <summary>The rank that the best option would reach if the language model gained nothing from context.</summary>
    public float Hope;

    /// <summary>The hypothesis's score for this orientation, with the jump.</summary>
    public float Score;

    /// <summary>The estimate for the words that would remain, and that plus the jumps that they would need.</summary>
    public float Future;
    public float Outlook;

    public Coverage Coverage;
    public int From;
    public int FirstOption;
    public int OptionCount;
    public ushort Start;
    public byte Length;
    public Orientation Orientation;
}
