namespace Cluster.Engine.Text;

/// <summary>The capitals that a segment's translation takes from its source.</summary>
internal enum SegmentCase
{
    /// <summary>None, because the source starts in lower case or goes on from the segment before.</summary>
    None,

    /// <summary>A capital on the first word, unless a number or a placeholder comes before it.</summary>
    FirstWord,

    /// <summary>A capital on the first word after any placeholders, such as an emoji that opens the line.</summary>
    FirstWordAfterPlaceholders,

    /// <summary>Capitals throughout, except in what is copied from the source.</summary>
    All,
}
