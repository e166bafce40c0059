namespace Cluster.Engine.Learning.Analysis;

/// <summary>
/// The rules of chunk labels. <c>B-NP</c> begins a chunk of type NP, <c>I-NP</c> is inside one, and
/// <see cref="Word.Outside"/> is in no chunk.
/// </summary>
internal static class ChunkLabels
{
    public static bool IsValid(ReadOnlySpan<char> label) => label is Word.Outside or ['B' or 'I', '-', _, ..];

    /// <summary>An I- label may only continue a chunk of its own type. Any other label may come anywhere.</summary>
    public static bool MayFollow(string label, string previous) =>
        label[0] != 'I' || label.AsSpan(1).SequenceEqual(previous.AsSpan(1));

    /// <summary>Makes an I- that continues nothing a B-, which is what it means in the older IOB1 convention.</summary>
    public static string Repair(string label, Word? previousWord) =>
        MayFollow(label, previousWord?.Chunk ?? Word.Outside) ? label : "B" + label[1..];
}
