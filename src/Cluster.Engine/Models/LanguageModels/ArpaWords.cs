namespace Cluster.Engine.Models.LanguageModels;

/// <summary>
/// How words are spelled in ARPA files, which reserve three names for the markers of an unknown word and of a
/// sentence's start and end. A text's own <c>&lt;s&gt;</c> is an ordinary word, so it is written with a backslash
/// before it, and one that already has backslashes before it gets one more.
/// </summary>
internal static class ArpaWords
{
    private const string Unknown = "<unk>";
    private const string SentenceStart = "<s>";
    private const string SentenceEnd = "</s>";
    private const char Backslash = '\\';

    /// <summary>How to write a word or a marker.</summary>
    public static string Spell(VocabularyBuilder vocabulary, int id) =>
        id switch
        {
            Vocabulary.Unknown => Unknown,
            Vocabulary.SentenceStart => SentenceStart,
            Vocabulary.SentenceEnd => SentenceEnd,
            _ => Escape(vocabulary[id]),
        };

    /// <summary>The marker that a spelling names, or null if it is that of an ordinary word.</summary>
    public static int? MarkerId(ReadOnlySpan<char> spelling) =>
        spelling switch
        {
            Unknown => Vocabulary.Unknown,
            SentenceStart => Vocabulary.SentenceStart,
            SentenceEnd => Vocabulary.SentenceEnd,
            _ => null,
        };

    /// <summary>The word that a spelling other than a marker's stands for.</summary>
    public static ReadOnlySpan<char> Unescape(ReadOnlySpan<char> spelling) =>
        spelling[0] == Backslash && ResemblesMarker(spelling) ? spelling[1..] : spelling;

    private static string Escape(string word) => ResemblesMarker(word) ? Backslash + word : word;

    private static bool ResemblesMarker(ReadOnlySpan<char> text) => MarkerId(text.TrimStart(Backslash)) is not null;
}
