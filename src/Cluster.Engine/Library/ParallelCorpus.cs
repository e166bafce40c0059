using Cluster.Engine.Training;

namespace Cluster.Engine.Library;

/// <summary>
/// Sentences with their translations, from files or from memory. Files are read by each call that uses them.
/// </summary>
public sealed class ParallelCorpus
{
    private ParallelCorpus(CorpusSource pairs)
    {
        Pairs = pairs;
    }

    internal CorpusSource Pairs { get; }

    /// <summary>Two text files that match line by line. Either may be gzipped.</summary>
    /// <param name="sourceFile">Raw text, with about one sentence a line.</param>
    /// <param name="targetFile">Its translation.</param>
    /// <returns>The corpus, for use in options.</returns>
    public static ParallelCorpus FromFiles(string sourceFile, string targetFile) =>
        new(CorpusSource.OfPlainFiles(Arguments.NotNull(sourceFile), Arguments.NotNull(targetFile)));

    /// <summary>
    /// The pairs in the model's two languages that TMX, XLIFF, PO, .resx, CSV, TSV or TBX files hold. Entries that are
    /// untranslated, fuzzy or awaiting review are left out, and the call's result or notes count them.
    /// </summary>
    /// <param name="paths">Such files, or folders to search for them.</param>
    /// <returns>The corpus, for use in options.</returns>
    public static ParallelCorpus FromTranslatorFiles(params IEnumerable<string> paths) =>
        new(CorpusSource.OfTranslatorFiles(Arguments.CopyNotEmpty(paths)));

    /// <summary>Pairs in memory, which are copied at once.</summary>
    /// <param name="pairs">At least one pair, with about one sentence on each side.</param>
    /// <returns>The corpus, for use in options.</returns>
    public static ParallelCorpus FromPairs(IEnumerable<TranslationPair> pairs) =>
        new(CorpusSource.OfPairs([.. Arguments.CopyNotEmpty(pairs).Select(pair => pair.ToTextPair())]));
}
