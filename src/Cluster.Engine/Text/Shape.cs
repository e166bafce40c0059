namespace Cluster.Engine.Text;

/// <summary>What a token's spelling says about its spacing. A symbol with none of these has a space on both sides.</summary>
[Flags]
internal enum Shape
{
    Symbol = 0,
    Word = 1 << 0,
    StartsWithDigit = 1 << 1,
    HanOrKana = 1 << 2,
    SoutheastAsian = 1 << 3,
    AttachesLeft = 1 << 4,
    AttachesRight = 1 << 5,
    Currency = 1 << 6,
    Quote = 1 << 7,
    Bracket = 1 << 8,

    /// <summary>Punctuation of the sentence, whose spacing is the language's to decide and not the writer's.</summary>
    Stop = 1 << 9,

    /// <summary>Full-width punctuation, which brings its own room.</summary>
    Wide = 1 << 10,
}
