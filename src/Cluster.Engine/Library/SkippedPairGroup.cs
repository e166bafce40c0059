using Cluster.Engine.Training;

namespace Cluster.Engine.Library;

/// <summary>The pairs that training left out for one reason.</summary>
public sealed class SkippedPairGroup
{
    internal SkippedPairGroup(SkippedPairs pairs)
    {
        Count = pairs.Count;
        Reason = pairs.Reason;
        FirstLine = pairs.FirstLine > 0 ? pairs.FirstLine : null;
    }

    /// <summary>How many there were.</summary>
    public int Count { get; }

    /// <summary>Words for a person that follow the count, such as "with an empty side".</summary>
    public string Reason { get; }

    /// <summary>
    /// The number of the first such pair, counted from 1, or null for entries of translators' files that made no pair.
    /// </summary>
    public int? FirstLine { get; }
}
