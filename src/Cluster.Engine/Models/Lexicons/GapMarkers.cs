namespace Cluster.Engine.Models.Lexicons;

/// <summary>
/// The ids that stand for gaps in a table of hierarchical phrase pairs. They are those of the sentence markers, which
/// no text can spell. On the source side every gap is <see cref="First"/>. On the target side the id says which of the
/// source's gaps is meant.
/// </summary>
internal static class GapMarkers
{
    public const int First = Vocabulary.SentenceStart;
    public const int Second = First + 1;

    public static bool IsGap(int word) => word is First or Second;
}
