namespace Cluster.Engine.Text;

/// <summary>Where a token lies in its line. With <see cref="OddGapBefore"/>, that is enough to write the line again.</summary>
internal readonly record struct Token(int Start, int End, bool IsPlaceholder = false)
{
    public Shape Shape { get; init; }

    /// <summary>Whether the gap before it has a space where the language has none, or the reverse.</summary>
    public bool OddGapBefore { get; init; }
}
