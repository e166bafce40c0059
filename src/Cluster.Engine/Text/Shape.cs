using System.Runtime.CompilerServices;

namespace Cluster.Engine.Text;

/// <summary>What a token's spelling says about the spaces around it. <see cref="Spacing"/> has the rules.</summary>
[Flags]
internal enum Shape
{
    /// <summary>A symbol with none of the other properties, which has a space on both sides.</summary>
    Symbol = 0,

    /// <summary>A word, a number or a placeholder.</summary>
    Word = 1 << 0,
    StartsWithDigit = 1 << 1,
    HanOrKana = 1 << 2,
    SoutheastAsian = 1 << 3,

    /// <summary>It has no space before it, like a comma or "n't".</summary>
    AttachesLeft = 1 << 4,

    /// <summary>It has no space after it, like an opening bracket or "l'".</summary>
    AttachesRight = 1 << 5,
    Currency = 1 << 6,
    Quote = 1 << 7,
    Bracket = 1 << 8,

    /// <summary>Punctuation of the sentence, whose spacing is the language's to decide and not the writer's.</summary>
    Stop = 1 << 9,

    /// <summary>Full-width punctuation, which brings its own room.</summary>
    Wide = 1 << 10,
}

internal static class ShapeExtensions
{
    /// <summary>Whether a shape has at least one of some flags.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool HasAny(this Shape shape, Shape flags) => (shape & flags) != 0;
}
