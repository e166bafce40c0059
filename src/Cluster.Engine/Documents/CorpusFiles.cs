namespace Cluster.Engine.Documents;

/// <summary>
/// The pairs in translators' files, such as TMX memories and PO catalogues, with a count of the entries that were left
/// out. Each file is read by its <see cref="ICorpusFormat"/>.
/// </summary>
internal sealed class CorpusFiles
{
    // This bounds a search that a symbolic link leads in a circle.
    private const int MaxFolderDepth = 32;
    private const int MaxLanguagesInMessage = 12;

    private CorpusFiles(CorpusBuilder corpus)
    {
        Pairs = corpus.Pairs;
        Skipped = corpus.Skipped;
    }

    /// <summary>In the order of the files, and of the entries in each. There is at least one.</summary>
    public List<CorpusPair> Pairs { get; }

    /// <summary>How many entries were left out for each reason.</summary>
    public SortedDictionary<string, int> Skipped { get; }

    /// <summary>Reads files, and the files of the built-in formats that are anywhere under folders.</summary>
    public static CorpusFiles Read(IReadOnlyList<string> paths, LanguagePair languages, string? encoding) =>
        Read(paths, languages, encoding, FormatCatalog.BuiltIn);

    /// <summary>Reads files, and the files of a catalog's formats that are anywhere under folders.</summary>
    public static CorpusFiles Read(
        IReadOnlyList<string> paths,
        LanguagePair languages,
        string? encoding,
        FormatCatalog catalog
    )
    {
        string[] files = [.. paths.SelectMany(path => FilesNamedBy(path, catalog)).DistinctBy(Path.GetFullPath)];
        var corpus = new CorpusBuilder(files, languages, encoding);
        foreach (string file in files)
        {
            ICorpusFormat format = catalog.FindCorpusFormat(file) ?? throw UnknownFormat(file, catalog);
            format.ReadPairs(corpus.Open(file), corpus);
        }

        if (corpus.Pairs.Count == 0)
        {
            throw new MtcException(audience =>
                $"There is no {languages.From} to {languages.To} pair in {string.Join(", ", paths)}. "
                + ExplainNoPairs(corpus, catalog, audience)
            );
        }

        return new CorpusFiles(corpus);
    }

    /// <summary>The files under a folder that are not hidden, in the same order on any machine.</summary>
    public static IEnumerable<string> FilesIn(string folder)
    {
        var options = new EnumerationOptions
        {
            RecurseSubdirectories = true,
            MaxRecursionDepth = MaxFolderDepth,
            IgnoreInaccessible = false,
        };
        return Directory.GetFiles(folder, "*", options).Order(StringComparer.Ordinal);
    }

    private static IEnumerable<string> FilesNamedBy(string path, FormatCatalog catalog)
    {
        if (!Directory.Exists(path))
        {
            return [path];
        }

        return FilesIn(path).Where(file => catalog.FindCorpusFormat(file) is not null);
    }

    private static MtcException UnknownFormat(string file, FormatCatalog catalog) =>
        new(audience =>
            $"{file} is of no format that holds pairs. Give {string.Join(", ", catalog.CorpusExtensions)}, "
            + audience.Choose(
                commandLine: "or two plain files as --source and --target.",
                library: "or plain text with its translation, line by line."
            )
        );

    private static string ExplainNoPairs(CorpusBuilder corpus, FormatCatalog catalog, Audience audience)
    {
        if (corpus.OtherLanguages.Count > 0)
        {
            string found = string.Join(", ", corpus.OtherLanguages.Take(MaxLanguagesInMessage));
            string wanted = audience.Choose(commandLine: "--from and --to", library: "the two language codes");
            return $"The languages there are {found}. Check {wanted}.";
        }

        if (corpus.Skipped.Count > 0)
        {
            return $"Its entries are {string.Join(" or ", corpus.Skipped.Keys)}.";
        }

        return $"Give files of the kinds {string.Join(", ", catalog.CorpusExtensions)}. "
            + $"A .resx file needs its partner, as Strings.resx has Strings.{corpus.Languages.To}.resx.";
    }
}
