namespace Cluster.Engine.Text;

/// <summary>
/// Where a token lies in its line, from <paramref name="Start"/> up to <paramref name="End"/>, and what the joiner
/// needs to know to write a copy of it with the same spacing.
/// </summary>
internal readonly record struct Token(int Start, int End, bool IsPlaceholder = false)
{
    public Shape Shape { get; init; }

    /// <summary>Whether the gap before it has a space where the language has none, or the reverse.</summary>
    public bool OddGapBefore { get; init; }
}
