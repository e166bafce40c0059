namespace Cluster.EndToEnd.Tests.Support;

/// <summary>Lines of text, and the translation of each at the same index.</summary>
internal sealed record TranslatedLines(string[] Source, string[] Target)
{
    /// <summary>The same pairs, with the first <paramref name="count"/> moved to the end.</summary>
    public TranslatedLines Rotate(int count) =>
        new([.. Source[count..], .. Source[..count]], [.. Target[count..], .. Target[..count]]);
}
