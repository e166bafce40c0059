using Cluster.Engine.Text;

namespace Cluster.Engine.Documents.Formats;

/// <summary>
/// Declares gettext's catalogues and templates, which <see cref="Gettext"/> reads. As a corpus, a catalogue gives the
/// entries that are neither fuzzy nor obsolete. It names only the language that it translates into, so if that is the
/// wanted source language, its pairs are turned round.
/// </summary>
internal sealed class PoFormat : IDocumentFormat, ICorpusFormat
{
    public string Name => "PO";

    public IReadOnlyList<string> Extensions { get; } = [".po", ".pot"];

    /// <summary>A template has no translations.</summary>
    public IReadOnlyList<string> CorpusExtensions { get; } = [".po"];

    public IDocument Open(DocumentSource source) => Gettext.Read(source.Decode());

    public void ReadPairs(TextFile file, CorpusBuilder corpus)
    {
        List<PoEntry> entries = Gettext.Entries(file);
        string language = DeclaredLanguage(entries) ?? corpus.Languages.To;
        int targetFit = LanguageNames.Fit(language, corpus.Languages.To);
        bool reversed = LanguageNames.Fit(language, corpus.Languages.From) > targetFit;
        bool isOtherLanguage = !reversed && targetFit == LanguageNames.NoFit;

        foreach (PoEntry entry in entries.Where(entry => !entry.IsHeader))
        {
            if (isOtherLanguage)
            {
                corpus.SkipOtherLanguages([language]);
            }
            else if (entry.IsObsolete)
            {
                corpus.Skip("obsolete");
            }
            else if (entry.IsFuzzy)
            {
                corpus.SkipUnreviewed();
            }
            else
            {
                foreach ((string source, string target) in SourcesOf(entry).Zip(entry.Targets))
                {
                    corpus.Add(source, target, reversed);
                }
            }
        }
    }

    /// <summary>The header's language, without a variant or a character set, as in sr@latin or de_DE.UTF-8.</summary>
    private static string? DeclaredLanguage(List<PoEntry> entries)
    {
        string? locale = Gettext.Header(entries, "Language");
        return string.IsNullOrEmpty(locale) ? null : locale.Split('@', '.')[0];
    }

    /// <summary>The source of each of an entry's first plural forms. Any further forms give no pair.</summary>
    private static string[] SourcesOf(PoEntry entry)
    {
        if (entry.Plural is null)
        {
            return [entry.Source];
        }

        // In a language with one form for all numbers, that form translates the plural.
        return entry.Targets.Length == 1 ? [entry.Plural] : [entry.Source, entry.Plural];
    }
}
