namespace Cluster.Engine.Text;

/// <summary>The capitals that a segment's translation takes from its source.</summary>
internal enum SegmentCase
{
    None,

    /// <summary>The first word, unless a number or a placeholder comes before it.</summary>
    FirstWord,

    /// <summary>The first word after any placeholders, such as an emoji that opens the line.</summary>
    FirstWordAfterPlaceholders,

    All,
}
