using Cluster.Engine.Documents;
using Cluster.Engine.Documents.Formats;
using Cluster.Engine.Text;

namespace Cluster.Engine.Adaptation;

/// <summary>Reads and checks a user's glossary: <c>source⇥target</c> on each line, or a spreadsheet or TBX file.</summary>
internal static class GlossaryFile
{
    public const int MostTokens = 30;

    private const string Form = "Write the term, a tab and its translation.";

    private static readonly TextSide AnyLanguage = new("und", tokenized: false);

    /// <summary><paramref name="languages"/> is asked only for a format that may name its languages.</summary>
    public static List<TextPair> Read(string path, string? encoding, Action<string> note, Func<Direction> languages) =>
        DocumentFormats.ExtensionOf(path) switch
        {
            // In a termbase, one word may stand for several concepts. The first counts.
            ".tbx" => Check(
                CorpusFiles
                    .Read([path], languages(), encoding)
                    .Pairs.DistinctBy(pair => pair.Source)
                    .Select(pair => new TextPair(pair.Source, pair.Target))
            ),
            ".csv" => Read(path, Spreadsheet.Read(TextFile.Decode(path, TextFile.Load(path), encoding), languages())),
            ".tsv"
                when Spreadsheet.UnderHeader(TextFile.Decode(path, TextFile.Load(path), encoding), languages())
                    is { } rows => Read(path, rows),
            _ => Read(
                path,
                EntryLine
                    .Read(path, encoding, note)
                    .Select(line =>
                        line.Cells() is [var source, var target, .. var rest] && rest.All(string.IsNullOrWhiteSpace)
                            ? (line, source, target)
                            : throw line.Error(
                                $"There {(line.Text.Contains('\t') ? "are more than two fields" : "is no tab")}. {Form}"
                            )
                    )
            ),
        };

    private static List<TextPair> Read(string path, IEnumerable<(string Source, string Target, int Line)> rows) =>
        Read(path, rows.Select(row => (new EntryLine("", path, row.Line), row.Source, row.Target)));

    private static List<TextPair> Read(string path, IEnumerable<(EntryLine Line, string Source, string Target)> entries)
    {
        var terms = new List<TextPair>();
        var seen = new Dictionary<string, (string Target, long Line)>();
        foreach ((EntryLine line, string source, string target) in entries)
        {
            var term = new TextPair(Tidy(source), Tidy(target));
            if (Objection(term) is { } problem)
            {
                throw line.Error(problem);
            }

            if (seen.TryAdd(term.Source, (term.Target, line.Number)))
            {
                terms.Add(term);
            }
            else if (seen[term.Source] is var first && first.Target != term.Target)
            {
                throw line.Error(
                    $"Line {first.Line} already translates '{term.Source}' as '{first.Target}'. Keep one of the two."
                );
            }
        }

        return terms.Count > 0 ? terms : throw new MtcException($"{path} has no entry. {Form}");
    }

    /// <summary>Checks and tidies entries that came from no file.</summary>
    public static List<TextPair> Check(IEnumerable<TextPair?> terms) =>
        [
            .. terms
                .Select(term => new TextPair(Tidy(term?.Source ?? ""), Tidy(term?.Target ?? "")))
                .Select(
                    (term, index) =>
                        Objection(term) is { } problem ? throw new MtcException($"Term {index + 1}: {problem}") : term
                ),
        ];

    private static string Tidy(string text) => string.Join(' ', Words.Split(Characters.Compose(text)));

    private static string? Objection(TextPair term) =>
        term.Source.Length == 0 ? "There is no source. Give the term and its translation."
        : term.Target.Length == 0
            ? $"'{term.Source}' has no translation. Give one, or repeat the term to keep it as it is."
        : IsLong(term.Source) || IsLong(term.Target)
            ? $"A side has more than {MostTokens} tokens. Give it as a corrected sentence, with `mtc learn --source --target`."
        : null;

    private static bool IsLong(string text) =>
        text.Length > MostTokens && AnyLanguage.Tokenize(text).Length > MostTokens;
}
