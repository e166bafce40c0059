namespace Cluster.Engine.Library;

/// <summary>
/// A word of a line and a word of its translation that translate each other. Words are counted from 0 and are split at
/// white space. In raw text of a script without spaces, such as Chinese, each letter is a word.
/// </summary>
public sealed class AlignedWordPair
{
    internal AlignedWordPair(int sourceIndex, int targetIndex)
    {
        SourceIndex = sourceIndex;
        TargetIndex = targetIndex;
    }

    /// <summary>The position of the word in the line.</summary>
    public int SourceIndex { get; }

    /// <summary>The position of the word in the translation.</summary>
    public int TargetIndex { get; }

    /// <summary>Writes the pair as word aligners do.</summary>
    /// <returns>The two positions with a hyphen between them, such as <c>2-3</c>.</returns>
    public override string ToString() => $"{SourceIndex}-{TargetIndex}";
}
