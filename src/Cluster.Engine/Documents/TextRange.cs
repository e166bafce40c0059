namespace Cluster.Engine.Documents;

/// <summary>
/// The characters of a text from <paramref name="Start"/> up to, but without, <paramref name="End"/>.
/// </summary>
internal readonly record struct TextRange(int Start, int End)
{
    public int Length => End - Start;

    public bool IsEmpty => Start == End;

    public bool Overlaps(TextRange other) => Start < other.End && other.Start < End;

    /// <summary>Whether a place between two characters is inside the range, and not at one of its ends.</summary>
    public bool Surrounds(int place) => Start < place && place < End;
}
