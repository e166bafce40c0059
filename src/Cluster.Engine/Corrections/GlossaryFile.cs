using Cluster.Engine.Text;

namespace Cluster.Engine.Corrections;

/// <summary>Reads and checks a user's glossary: <c>source⇥target</c>, one entry a line.</summary>
internal static class GlossaryFile
{
    public const int MostTokens = 30;

    private const string Form = "Write the term, a tab and its translation.";

    private static readonly TextSide AnyLanguage = new("und", tokenized: false);

    public static List<TextPair> Read(string path, string? encoding, Action<string> note)
    {
        var terms = new List<TextPair>();
        var seen = new Dictionary<string, (string Target, long Line)>();
        foreach (EntryLine line in EntryLine.Read(path, encoding, note))
        {
            string[] fields = line.Text.Split('\t');
            if (fields.Length < 2 || fields.Skip(2).Any(field => !string.IsNullOrWhiteSpace(field)))
            {
                throw line.Error($"There {(fields.Length < 2 ? "is no tab" : "are more than two fields")}. {Form}");
            }

            var term = new TextPair(Tidy(fields[0]), Tidy(fields[1]));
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
                throw line.Error($"Line {first.Line} already translates '{term.Source}' as '{first.Target}'. Keep one of the two.");
            }
        }

        return terms.Count > 0 ? terms : throw new MtcException($"{path} has no entry. {Form}");
    }

    /// <summary>Checks and tidies entries that came from no file.</summary>
    public static List<TextPair> Check(IEnumerable<TextPair?> terms) =>
    [
        .. terms.Select(term => new TextPair(Tidy(term?.Source ?? ""), Tidy(term?.Target ?? "")))
            .Select((term, index) => Objection(term) is { } problem ? throw new MtcException($"Term {index + 1}: {problem}") : term),
    ];

    private static string Tidy(string text) => string.Join(' ', Words.Split(Characters.Compose(text)));

    private static string? Objection(TextPair term) =>
        term.Source.Length == 0 ? "There is no source. Give the term and its translation."
        : term.Target.Length == 0 ? $"'{term.Source}' has no translation. Give one, or repeat the term to keep it as it is."
        : IsLong(term.Source) || IsLong(term.Target) ? $"A side has more than {MostTokens} tokens. Give it as a corrected sentence, with `mtc learn --source --target`."
        : null;

    private static bool IsLong(string text) => text.Length > MostTokens && AnyLanguage.Tokenize(text).Length > MostTokens;
}
