using Cluster.Engine.Learning.Analysis.Perceptrons;

namespace Cluster.Engine.Learning.Analysis.Stages;

internal enum Move
{
    Shift,

    /// <summary>The top of the stack takes the tree below it as a dependent.</summary>
    Left,

    /// <summary>The top of the stack becomes a dependent of the tree below it.</summary>
    Right,
}

/// <summary>
/// A state of the arc-standard parser: the tree on top of its stack, and the index of the state that holds the next one.
/// Where there is no such word, a field has the index of the sheet's blank one.
/// </summary>
internal struct ParserState
{
    public int Previous,
        Below,
        Score;
    public Move Move;

    /// <summary>The head of the top tree, its first word, and the first word not yet shifted.</summary>
    public int Top,
        Start,
        Next;

    /// <summary>The head's two outermost dependents on each side, and the last preposition or conjunction that it took.</summary>
    public int Left1,
        Left2,
        Right1,
        Right2,
        Marker;

    /// <summary>The kinds of its dependents on each side, as <see cref="TagHashes.Bit"/> has them.</summary>
    public uint LeftTags,
        RightTags;

    public static ParserState Empty(int blank) =>
        new()
        {
            Top = blank,
            Left1 = blank,
            Left2 = blank,
            Right1 = blank,
            Right2 = blank,
            Marker = blank,
        };

    /// <summary>The features that choose the next move, after Huang and Sagae (2010) and Zhang and Nivre (2011).</summary>
    public readonly Span<uint> Describe(
        ReadOnlySpan<ParserState> states,
        ReadOnlySpan<Cell> cells,
        ReadOnlySpan<uint> ahead,
        Features f
    )
    {
        int blank = cells.Length - 1;
        ref readonly ParserState below = ref states[Below],
            third = ref states[below.Below];
        ref readonly Cell a = ref cells[Top],
            b = ref cells[below.Top],
            c = ref cells[third.Top];
        ref readonly Cell q0 = ref cells[Next],
            q1 = ref cells[Math.Min(Next + 1, blank)],
            q2 = ref cells[Math.Min(Next + 2, blank)];
        ref readonly Cell al = ref cells[Left1],
            ar = ref cells[Right1],
            bl = ref cells[below.Left1],
            br = ref cells[below.Right1];
        ref readonly Cell am = ref cells[Marker],
            bm = ref cells[below.Marker];
        ref readonly Cell aFirst = ref cells[Start],
            aLast = ref cells[Math.Max(0, Next - 1)],
            bFirst = ref cells[below.Start],
            bLast = ref cells[Start > 0 ? Start - 1 : blank];
        int gap = Top - below.Top;
        uint distance = (uint)(
            gap < 5 ? Math.Max(gap, 0)
            : gap < 8 ? 5
            : gap < 14 ? 6
            : 7
        );

        f.Add(a.Word);
        f.Add(a.Role);
        f.Add(a.Word, a.Tag);
        f.Add(b.Word);
        f.Add(b.Role);
        f.Add(b.Word, b.Tag);
        f.Add(q0.Word);
        f.Add(q0.Role);
        f.Add(q1.Word);
        f.Add(a.Word, b.Word);
        f.Add(a.Tag, b.Tag);
        f.Add(a.Role, b.Role);
        f.Add(a.Word, b.Tag);
        f.Add(a.Tag, b.Word);
        f.Add(a.Word, b.Role);
        f.Add(a.Role, b.Word);
        f.Add(a.Bundle, b.Bundle, a.Tag, b.Tag);
        f.Add(a.TagHint, b.Tag);
        f.Add(a.Tag, b.TagHint);
        f.Add(a.Suffix2, a.Tag, b.Tag);
        f.Add(b.Suffix2, a.Tag, b.Tag);
        f.Add(a.Role, q0.Role);
        f.Add(a.Word, q0.Word);
        f.Add(a.Word, q0.Tag);
        f.Add(a.Tag, q0.Word);
        f.Add(a.Tag, q0.TagHint);
        f.Add(a.Tag, q0.Tag, q1.Tag);
        f.Add(a.Role, q0.Role, q1.Role);
        f.Add(a.Tag, q0.Word, q1.Tag);
        f.Add(a.Tag, q0.Tag, q1.Tag, q2.Tag);
        f.Add(b.Tag, a.Tag, q0.Tag);
        f.Add(b.Role, a.Role, q0.Role);
        f.Add(b.Tag, a.Word, q0.Tag);
        f.Add(b.Tag, a.Tag, q0.Word);
        f.Add(b.Tag, a.Tag, q0.Tag, q1.Tag);
        f.Add(c.Tag, b.Tag, a.Tag);
        f.Add(c.Role, b.Role, a.Role);
        f.Add(c.Word, b.Tag, a.Tag);
        f.Add(c.Tag, b.Tag, a.Tag, q0.Tag);
        f.Add(b.Tag, a.Tag, al.Role);
        f.Add(b.Tag, a.Tag, ar.Role);
        f.Add(b.Tag, a.Tag, bl.Role);
        f.Add(b.Tag, a.Tag, br.Role);
        f.Add(b.Tag, a.Tag, al.Word);
        f.Add(b.Tag, a.Tag, bl.Word);
        f.Add(b.Word, a.Tag, br.Tag);
        f.Add(a.Role, al.Tag, cells[Left2].Tag);
        f.Add(a.Tag, ar.Tag, cells[Right2].Tag);
        f.Add(b.Role, bl.Tag, cells[below.Left2].Tag);
        f.Add(b.Tag, br.Tag, cells[below.Right2].Tag);
        f.Add(am.Word, b.Word);
        f.Add(am.Word, a.Tag, b.Role);
        f.Add(am.Word, a.Word, b.Tag);
        f.Add(am.Word, bm.Word, a.Tag, b.Tag);
        f.Add(am.Word, c.Word, b.Tag);
        f.Add(am.Word, a.Tag, q0.Role);
        f.Add(a.Role, LeftTags);
        f.Add(b.Role, below.LeftTags);
        f.Add(a.Word, LeftTags);
        f.Add(b.Word, below.RightTags);
        f.Add(a.Tag, b.Tag, LeftTags);
        f.Add(a.Tag, b.Tag, LeftTags, below.LeftTags);
        f.Add(a.Tag, b.Tag, below.RightTags);
        f.Add(a.Tag, RightTags, q0.Tag);
        f.Add(distance, a.Tag, b.Tag);
        f.Add(distance, a.Role);
        f.Add(distance, b.Role);
        f.Add(distance, b.Word);
        f.Add(aFirst.Word, bLast.Tag, a.Tag);
        f.Add(aFirst.Tag, bLast.Word, a.Tag);
        f.Add(aFirst.Tag, bLast.Tag, a.Tag, b.Tag);
        f.Add(aLast.Fine, q0.Fine, a.Tag);
        f.Add(bFirst.Word, aLast.Word);
        f.Add(a.Shape, b.Shape, q0.Shape);
        f.Add(ahead[Next], a.Tag, b.Tag);
        f.Add(ahead[Next], a.Tag, am.Tag, q0.Tag);
        return f.Hashes;
    }
}
