using Cluster.Engine.Adaptation;
using Cluster.Engine.Documents;
using Cluster.Engine.Text;
using Cluster.Engine.Work;

namespace Cluster.Engine.Training;

/// <summary>
/// The pairs that a <see cref="CorpusSource"/> held, and the entries of its files that were no pairs.
/// </summary>
internal sealed record LoadedCorpus(Bitext Text, IReadOnlyList<SkippedPairs> Skipped)
{
    /// <summary>A sentence for the user about each kind of entry that was skipped.</summary>
    public IEnumerable<string> SkipReport => Skipped.Select(Describe);

    /// <summary>The pairs, for work that has no report of its own. It sends a note for what was skipped.</summary>
    public Bitext TextAfterNotingSkips(WorkContext work)
    {
        foreach (string sentence in SkipReport)
        {
            work.Note(sentence);
        }

        return Text;
    }

    private string Describe(SkippedPairs entries)
    {
        string subject = entries.Count == 1 ? "1 entry that is" : $"{entries.Count} entries that are";
        return $"{Text.Name} have {subject} {entries.Reason}, and so left out.";
    }
}

/// <summary>
/// Parallel text that has not been read yet: two plain files, translators' files, or pairs that a program holds.
/// </summary>
internal sealed class CorpusSource
{
    private readonly Reader _read;

    private CorpusSource(Reader read)
    {
        _read = read;
    }

    private delegate LoadedCorpus Reader(LanguagePair languages, string? encoding, WorkContext work);

    /// <summary>Two files that match line by line.</summary>
    public static CorpusSource OfPlainFiles(string source, string target) =>
        new((_, encoding, work) => new LoadedCorpus(Bitext.Read(source, target, encoding, work), Skipped: []));

    /// <summary>Files such as TMX, XLIFF and PO, or folders of them.</summary>
    public static CorpusSource OfTranslatorFiles(IReadOnlyList<string> paths) =>
        new((languages, encoding, _) => ReadTranslatorFiles(paths, languages, encoding));

    /// <summary>Pairs in memory. Their accents are composed, as those of a file are when it is read.</summary>
    public static CorpusSource OfPairs(IReadOnlyList<TextPair> pairs)
    {
        string[] sources = [.. pairs.Select(pair => Characters.Compose(pair.Source))];
        string[] targets = [.. pairs.Select(pair => Characters.Compose(pair.Target))];
        var corpus = new LoadedCorpus(new Bitext("The given pairs", sources, targets), Skipped: []);
        return new CorpusSource((_, _, _) => corpus);
    }

    /// <param name="languages">Which two languages to take from files that may have many.</param>
    /// <param name="encoding">The encoding that the user named, or null.</param>
    /// <param name="work">Threads, notes, and where to keep the text.</param>
    public LoadedCorpus Read(LanguagePair languages, string? encoding, WorkContext work) =>
        _read(languages, encoding, work);

    private static LoadedCorpus ReadTranslatorFiles(
        IReadOnlyList<string> paths,
        LanguagePair languages,
        string? encoding
    )
    {
        CorpusFiles files = CorpusFiles.Read(paths, languages, encoding);
        string[] sources = [.. files.Pairs.Select(pair => pair.Source)];
        string[] targets = [.. files.Pairs.Select(pair => pair.Target)];
        SkippedPairs[] skipped =
        [
            .. files.Skipped.Select(entries => new SkippedPairs(
                Reason: entries.Key,
                Count: entries.Value,
                FirstLine: 0
            )),
        ];
        return new LoadedCorpus(new Bitext($"The files of {string.Join(", ", paths)}", sources, targets), skipped);
    }
}
