namespace Cluster.Engine.Documents;

/// <summary>Gathers the pairs that each <see cref="ICorpusFormat"/> finds, and counts the entries it skips.</summary>
internal sealed class CorpusBuilder(IReadOnlyList<string> files, LanguagePair languages, string? encoding)
{
    /// <summary>The languages of the pairs that are wanted.</summary>
    public LanguagePair Languages => languages;

    /// <summary>The paths of all the files being read, for a format that keeps each language in its own file.</summary>
    public IReadOnlyList<string> Files => files;

    public List<CorpusPair> Pairs { get; } = [];

    /// <summary>How many entries were skipped for each reason.</summary>
    public SortedDictionary<string, int> Skipped { get; } = new(StringComparer.Ordinal);

    /// <summary>The language tags of the entries that lacked one of the wanted languages.</summary>
    public SortedSet<string> OtherLanguages { get; } = new(StringComparer.Ordinal);

    /// <summary>Reads one of the <see cref="Files"/> as text.</summary>
    public TextFile Open(string path) => TextFile.Read(path, encoding);

    /// <summary>Adds a pair with its white space tidied, or skips it as untranslated if a side is blank.</summary>
    /// <param name="source">The entry's source.</param>
    /// <param name="target">Its translation, if it has one.</param>
    /// <param name="reversed">Whether the file translates in the other direction, so that the sides swap.</param>
    public void Add(string source, string? target, bool reversed = false)
    {
        string sourceLine = Passage.Of(source).Text;
        string targetLine = Passage.Of(target ?? "").Text;
        if (sourceLine.Length == 0 || targetLine.Length == 0)
        {
            SkipUntranslated();
            return;
        }

        Pairs.Add(reversed ? new CorpusPair(targetLine, sourceLine) : new CorpusPair(sourceLine, targetLine));
    }

    /// <summary>Counts an entry that is left out. The reason completes the sentence "Its entries are …".</summary>
    public void Skip(string reason) => Skipped[reason] = Skipped.GetValueOrDefault(reason) + 1;

    public void SkipUntranslated() => Skip("untranslated");

    public void SkipUnreviewed() => Skip("fuzzy or awaiting review");

    /// <summary>Counts an entry that has these languages, and not the two that are wanted.</summary>
    public void SkipOtherLanguages(IEnumerable<string?> tags)
    {
        OtherLanguages.UnionWith(tags.OfType<string>());
        Skip("in other languages");
    }
}
