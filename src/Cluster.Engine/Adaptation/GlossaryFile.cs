using Cluster.Engine.Documents;
using Cluster.Engine.Documents.Formats;
using Cluster.Engine.Text;

namespace Cluster.Engine.Adaptation;

/// <summary>
/// Reads and checks a user's glossary. That is a spreadsheet, a TBX termbase, or a plain file with a term, a tab and
/// its translation on each line. Unlike a corpus, a glossary with a bad entry is refused, because each entry is an
/// order.
/// </summary>
internal static class GlossaryFile
{
    /// <summary>The most tokens on either side of an entry.</summary>
    public const int MaxTokens = 30;

    private const string HowToWrite = "Write the term, a tab and its translation.";

    private static readonly TextSide AnyLanguage = new("und", tokenized: false);

    /// <summary>Reads a glossary in the format that its name gives.</summary>
    /// <param name="path">The file.</param>
    /// <param name="encoding">The encoding that the user named, if any.</param>
    /// <param name="note">Is told if the file is read in another encoding.</param>
    /// <param name="languages">
    /// Gives the model's languages. That may take a call to a cluster, so it is asked only for a format that may name
    /// its languages.
    /// </param>
    public static List<TextPair> Read(string path, string? encoding, Action<string> note, Func<LanguagePair> languages)
    {
        string extension = DocumentFormats.ExtensionOf(path);
        if (extension == ".tbx")
        {
            return ReadTermbase(path, encoding, languages());
        }

        // A TSV file with no header is read as a plain one, which may have comments.
        IEnumerable<SpreadsheetRow>? rows = extension switch
        {
            ".csv" => Spreadsheet.Read(TextFile.Read(path, encoding), languages()),
            ".tsv" => Spreadsheet.UnderHeader(TextFile.Read(path, encoding), languages()),
            _ => null,
        };
        IEnumerable<Entry> entries = rows is null
            ? EntryLine.Read(path, encoding, note).Select(ParseLine)
            : rows.Select(row => new Entry(Tidy(row.Source, row.Target), row.Line));
        return CheckEntries(path, entries);
    }

    /// <summary>Checks and tidies entries that have no lines, and names a bad one by its number.</summary>
    public static List<TextPair> Check(IEnumerable<TextPair?> terms)
    {
        List<TextPair> tidied = [];
        foreach (TextPair? given in terms)
        {
            TextPair term = Tidy(given?.Source ?? "", given?.Target ?? "");
            tidied.Add(term);
            if (FindProblem(term) is { } problem)
            {
                throw new MtcException(audience => $"Term {tidied.Count}: {problem(audience)}");
            }
        }

        return tidied;
    }

    private static List<TextPair> ReadTermbase(string path, string? encoding, LanguagePair languages)
    {
        // In a termbase, one word may stand for several concepts. The first counts.
        List<CorpusPair> concepts = CorpusFiles.Read([path], languages, encoding).Pairs;
        return Check(concepts.DistinctBy(pair => pair.Source).Select(pair => new TextPair(pair.Source, pair.Target)));
    }

    private static Entry ParseLine(EntryLine line)
    {
        if (line.Cells() is not [string source, string target, .. string[] rest])
        {
            throw line.Error($"There is no tab. {HowToWrite}");
        }

        if (!rest.All(string.IsNullOrWhiteSpace))
        {
            throw line.Error($"There are more than two fields. {HowToWrite}");
        }

        return new Entry(Tidy(source, target), line.Number);
    }

    /// <summary>
    /// Refuses a bad entry, and a term with two translations. An entry that is repeated is kept once.
    /// </summary>
    private static List<TextPair> CheckEntries(string path, IEnumerable<Entry> entries)
    {
        List<TextPair> terms = [];
        Dictionary<string, Entry> firstEntryOf = [];
        foreach (Entry entry in entries)
        {
            TextPair term = entry.Term;
            if (FindProblem(term) is { } problem)
            {
                throw MtcException.At(path, entry.Line, problem);
            }

            if (!firstEntryOf.TryGetValue(term.Source, out Entry? first))
            {
                firstEntryOf[term.Source] = entry;
                terms.Add(term);
            }
            else if (first.Term.Target != term.Target)
            {
                string conflict = $"Line {first.Line} already translates '{term.Source}' as '{first.Term.Target}'.";
                throw MtcException.At(path, entry.Line, $"{conflict} Keep one of the two.");
            }
        }

        if (terms.Count == 0)
        {
            throw new MtcException($"{path} has no entry. {HowToWrite}");
        }

        return terms;
    }

    private static TextPair Tidy(string source, string target) => new(Tidy(source), Tidy(target));

    private static string Tidy(string text) => string.Join(' ', Words.Split(Characters.Compose(text)));

    /// <summary>What is wrong with an entry, to be worded for its reader, or null if nothing is.</summary>
    private static Func<Audience, string>? FindProblem(TextPair term)
    {
        if (term.Source.Length == 0)
        {
            return _ => "There is no source. Give the term and its translation.";
        }

        if (term.Target.Length == 0)
        {
            return _ => $"'{term.Source}' has no translation. Give one, or repeat the term to keep it as it is.";
        }

        if (IsTooLong(term.Source) || IsTooLong(term.Target))
        {
            return audience =>
                $"A side has more than {MaxTokens} tokens. Give it as a corrected sentence"
                + audience.Choose(commandLine: ", with `mtc learn --source --target`.", library: ".");
        }

        return null;
    }

    // Text has no more tokens than characters, so a short one need not be tokenised.
    private static bool IsTooLong(string text) =>
        text.Length > MaxTokens && AnyLanguage.Tokenize(text).Length > MaxTokens;

    private sealed record Entry(TextPair Term, long Line);
}
