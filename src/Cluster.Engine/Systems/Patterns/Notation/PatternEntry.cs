namespace Cluster.Engine.Systems.Patterns.Notation;

/// <summary>A pattern in a <see cref="PatternSet"/>, with when it was added and where it was written.</summary>
internal sealed class PatternEntry(Pattern pattern, int number, int fileNumber, int line)
{
    public Pattern Pattern => pattern;

    /// <summary>How many patterns were added before it. Search tries patterns in this order.</summary>
    public int Number => number;

    /// <summary>Which of the files that the set has read it came with, counted from 1.</summary>
    public int FileNumber => fileNumber;

    /// <summary>Its line in that file, counted from 1, or 0 if it was not read from text.</summary>
    public int Line => line;

    /// <summary>Whether a user's pattern in a later file translates the same source.</summary>
    public bool IsOutranked { get; set; }
}
