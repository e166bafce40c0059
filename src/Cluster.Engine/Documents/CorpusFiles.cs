using Cluster.Engine.Documents.Formats;
using Cluster.Engine.Text;

namespace Cluster.Engine.Documents;

/// <summary>The pairs in translators' files, in order, as plain text on one line each, and a count of the entries that were left out.</summary>
internal sealed class CorpusFiles
{
    private const string Untranslated = "untranslated";
    private const string Fuzzy = "fuzzy or awaiting review";

    private static readonly string[] Extensions = [".tmx", ".xlf", ".xliff", ".po", ".resx", ".csv", ".tsv", ".tbx"];

    private readonly Direction _languages;
    private readonly HashSet<string> _otherLanguages = [];

    private CorpusFiles(Direction languages) => _languages = languages;

    public List<(string Source, string Target)> Pairs { get; } = [];

    /// <summary>By reason.</summary>
    public SortedDictionary<string, int> Skipped { get; } = new(StringComparer.Ordinal);

    /// <summary>Reads files, and the files of known formats anywhere in folders.</summary>
    public static CorpusFiles Read(IReadOnlyList<string> paths, Direction languages, string? encoding)
    {
        var corpus = new CorpusFiles(languages);
        string[] files =
        [
            .. paths
                .SelectMany(path =>
                    Directory.Exists(path)
                        ? FilesIn(path).Where(file => Extensions.Contains(DocumentFormats.ExtensionOf(file)))
                        : [path]
                )
                .DistinctBy(Path.GetFullPath),
        ];
        TextFile Open(string path) => TextFile.Decode(path, TextFile.Load(path), encoding);
        foreach (string path in files)
        {
            Action<TextFile> read = DocumentFormats.ExtensionOf(path) switch
            {
                ".tmx" => corpus.ReadTmx,
                ".tbx" => corpus.ReadTbx,
                ".xlf" or ".xliff" => corpus.ReadXliff,
                ".po" => corpus.ReadPo,
                ".csv" or ".tsv" => file =>
                    Spreadsheet.Read(file, languages).ToList().ForEach(row => corpus.Add(row.Source, row.Target)),
                ".resx" => file => corpus.ReadResx(file, files, Open),
                _ => throw new MtcException(
                    $"{path} is of no format that holds pairs. Give {string.Join(", ", Extensions)}, or two plain files as --source and --target."
                ),
            };
            read(Open(path));
        }

        string found =
            corpus._otherLanguages.Count > 0
                ? $"The languages there are {string.Join(", ", corpus._otherLanguages.Order(StringComparer.Ordinal).Take(12))}. Check --from and --to."
            : corpus.Skipped.Count > 0 ? $"Its entries are {string.Join(" or ", corpus.Skipped.Keys)}."
            : $"Give files of the kinds {string.Join(", ", Extensions)}. A .resx file needs its partner, as Strings.resx has Strings.{languages.To}.resx.";
        return corpus.Pairs.Count > 0
            ? corpus
            : throw new MtcException(
                $"There is no {languages.From} to {languages.To} pair in {string.Join(", ", paths)}. {found}"
            );
    }

    /// <summary>The files under a folder that are not hidden, in one order on any machine.</summary>
    public static IEnumerable<string> FilesIn(string folder) =>
        Directory
            .GetFiles(
                folder,
                "*",
                new EnumerationOptions
                {
                    RecurseSubdirectories = true,
                    MaxRecursionDepth = 32,
                    IgnoreInaccessible = false,
                }
            )
            .Order(StringComparer.Ordinal);

    /// <summary>The text of an element, without the native codes in it.</summary>
    private static string TextOf(XmlSpan element) =>
        string.Concat(
            element.Children.Select(node =>
                node.Name switch
                {
                    "" => node.Text,
                    "g" or "pc" or "mrk" or "hi" or "seg" => TextOf(node),
                    _ => "",
                }
            )
        );

    private void Skip(string reason) => Skipped[reason] = Skipped.GetValueOrDefault(reason) + 1;

    private void SkipLanguages(IEnumerable<string?> tags)
    {
        _otherLanguages.UnionWith(tags.OfType<string>());
        Skip("in other languages");
    }

    private void Add(string source, string? target, bool reversed = false)
    {
        (source, target) = (Passage.Of(source).Text, Passage.Of(target ?? "").Text);
        if (source.Length == 0 || target.Length == 0)
        {
            Skip(Untranslated);
            return;
        }

        Pairs.Add(reversed ? (target, source) : (source, target));
    }

    private void AddVariants(List<XmlSpan> variants, Func<XmlSpan, string> textOf)
    {
        string?[] tags = [.. variants.Select(variant => variant["lang"])];
        if (LanguageNames.Find(tags, _languages.From, _languages.To) is (>= 0 and int source, >= 0 and int target))
        {
            Add(textOf(variants[source]), textOf(variants[target]));
        }
        else
        {
            SkipLanguages(tags);
        }
    }

    private void ReadTmx(TextFile file) =>
        XmlSpan.Parse(file).Find("tu").ForEach(unit => AddVariants(unit.Find("tuv"), TextOf));

    /// <summary>Of a concept's terms in one language, the preferred one counts, and a deprecated one never.</summary>
    private void ReadTbx(TextFile file)
    {
        static int Rank(XmlSpan term) =>
            term.Parent!.Find("termNote")
                .Sum(note =>
                    note.Text.StartsWith("preferred", StringComparison.Ordinal) ? 1
                    : note.Text.StartsWith("deprecated", StringComparison.Ordinal)
                    || note.Text.StartsWith("superseded", StringComparison.Ordinal)
                        ? -1
                    : 0
                );
        XmlSpan
            .Parse(file)
            .Find("termEntry", "conceptEntry")
            .ForEach(concept =>
                AddVariants(concept.Find("langSet", "langSec"), language =>
                    language.Find("term").Where(term => Rank(term) >= 0).MaxBy(Rank)?.Text ?? ""
                )
            );
    }

    private void ReadXliff(TextFile file)
    {
        foreach (XmlSpan unit in Xliff.Units(file, out _))
        {
            (XmlSpan? source, XmlSpan? target) = (
                unit.Elements("source").FirstOrDefault(),
                unit.Elements("target").FirstOrDefault()
            );
            string?[] tags =
            [
                Xliff.LanguageOf(unit, target: false),
                Xliff.LanguageOf(unit, target: true) ?? target?["lang"],
            ];
            bool reversed = LanguageNames.Find(tags, _languages.From, _languages.To) == (1, 0);
            string state = target?.Inherited("state") ?? "";
            Action take =
                !reversed
                && (
                    LanguageNames.Fit(tags[0] ?? _languages.From, _languages.From) == 0
                    || LanguageNames.Fit(tags[1] ?? _languages.To, _languages.To) == 0
                )
                    ? () => SkipLanguages(tags)
                : source is null
                || target is null
                || state is "new" or "needs-translation" or "initial"
                || unit.Inherited("translate") == "no"
                    ? () => Skip(Untranslated)
                : state.StartsWith("needs-", StringComparison.Ordinal) || unit["subState"] == "mtc:needs-review"
                    ? () => Skip(Fuzzy)
                : () => Add(TextOf(source), TextOf(target), reversed);
            take();
        }
    }

    private void ReadPo(TextFile file)
    {
        List<PoEntry> entries = Gettext.Entries(file);
        string language = Gettext.Header(entries, "Language") is { Length: > 0 } named
            ? named.Split('@', '.')[0]
            : _languages.To;
        bool reversed = LanguageNames.Fit(language, _languages.From) > LanguageNames.Fit(language, _languages.To);
        foreach (PoEntry entry in entries.Where(entry => !entry.IsHeader))
        {
            string[] sources =
                entry.Plural is null ? [entry.Source]
                : entry.Targets.Length == 1 ? [entry.Plural]
                : [entry.Source, entry.Plural];
            Action take =
                !reversed && LanguageNames.Fit(language, _languages.To) == 0 ? () => SkipLanguages([language])
                : entry.IsObsolete ? () => Skip("obsolete")
                : entry.IsFuzzy ? () => Skip(Fuzzy)
                : () => sources.Zip(entry.Targets).ToList().ForEach(pair => Add(pair.First, pair.Second, reversed));
            take();
        }
    }

    /// <summary>Reads a pair of files when it comes to the target's. A file with no language in its name stands for whichever is missing.</summary>
    private void ReadResx(TextFile file, string[] files, Func<string, TextFile> open)
    {
        static (string Stem, string? Tag) Split(string path) =>
            Path.ChangeExtension(path, null) is var name
            && Path.GetExtension(name) is { Length: > 2 } tag
            && tag.Split('-')[0].Length <= 4
            && char.IsAsciiLetterLower(tag[1])
                ? (name[..^tag.Length], tag[1..])
                : (name, null);
        string[] family = Array.FindAll(files, other =>
            DocumentFormats.ExtensionOf(other) == ".resx" && Split(other).Stem == Split(file.Name).Stem
        );
        (int source, int target) = LanguageNames.Find(
            [.. family.Select(path => Split(path).Tag)],
            _languages.From,
            _languages.To
        );
        int neutral = Array.FindIndex(family, path => Split(path).Tag is null);
        (source, target) = source < 0 ? (neutral, target) : (source, target < 0 ? neutral : target);
        if (source >= 0 && target >= 0 && family[target] == file.Name)
        {
            Dictionary<string, string> translations = Resources
                .Strings(file)
                .DistinctBy(entry => entry.Name)
                .ToDictionary(entry => entry.Name, entry => entry.Value.Text);
            Resources
                .Strings(open(family[source]))
                .ToList()
                .ForEach(entry => Add(entry.Value.Text, translations.GetValueOrDefault(entry.Name)));
        }
    }
}
