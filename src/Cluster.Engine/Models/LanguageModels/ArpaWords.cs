namespace Cluster.Engine.Models.LanguageModels;

/// <summary>
/// How words are spelled in ARPA files, which reserve three names for markers. A text's own <c>&lt;s&gt;</c>
/// is written with a backslash before it, and one that already has backslashes gets one more.
/// </summary>
internal static class ArpaWords
{
    public static string Spell(VocabularyBuilder vocabulary, int id) =>
        id switch
        {
            Vocabulary.Unknown => "<unk>",
            Vocabulary.SentenceStart => "<s>",
            Vocabulary.SentenceEnd => "</s>",
            _ => Marker(vocabulary[id].AsSpan().TrimStart('\\')) is null ? vocabulary[id] : "\\" + vocabulary[id],
        };

    public static int? Marker(ReadOnlySpan<char> spelling) =>
        spelling switch
        {
            "<unk>" => Vocabulary.Unknown,
            "<s>" => Vocabulary.SentenceStart,
            "</s>" => Vocabulary.SentenceEnd,
            _ => null,
        };

    /// <summary>The word that a spelling other than a marker stands for.</summary>
    public static ReadOnlySpan<char> Unescape(ReadOnlySpan<char> spelling) =>
        spelling[0] == '\\' && Marker(spelling.TrimStart('\\')) is not null ? spelling[1..] : spelling;
}
