using Cluster.Engine.Adaptation;
using Cluster.Engine.Text;
using Cluster.Engine.Training;
using Cluster.Engine.Work;

namespace Cluster.Engine.Library;

/// <summary>
/// Sentences that have been translated before. An exact match is returned as the translator wrote it, and of two the
/// later wins. A close match keeps its translation for the stretches that it shares, and search does the rest.
/// </summary>
/// <remarks>
/// A memory cannot be changed, so threads and models may share it. A model indexes it on first use, so keep one
/// instance instead of making one for each call.
/// </remarks>
public sealed class TranslationMemory
{
    private TranslationMemory(IReadOnlyList<TextPair> pairs)
    {
        Pairs = pairs;
    }

    /// <summary>The number of pairs.</summary>
    public int Count => Pairs.Count;

    internal IReadOnlyList<TextPair> Pairs { get; }

    /// <summary>Reads TMX, XLIFF, PO, .resx, CSV or TSV files.</summary>
    /// <param name="paths">Such files, or folders to search for them.</param>
    /// <param name="options">The languages to take, and the encoding.</param>
    /// <param name="cancellation">Keeps the reading from starting.</param>
    /// <returns>The memory.</returns>
    /// <exception cref="MtcException">A file cannot be read, or none has a pair in these languages.</exception>
    public static TranslationMemory FromFiles(
        IEnumerable<string> paths,
        ReadingOptions options,
        CancellationToken cancellation = default
    )
    {
        var files = CorpusSource.OfTranslatorFiles(Arguments.CopyNotEmpty(paths));
        ArgumentNullException.ThrowIfNull(options);
        return LibraryCall.Run(Read, options, cancellation);

        TranslationMemory Read(WorkContext work) =>
            new(files.Read(options.Languages, options.Encoding, work).TextAfterNotingSkips(work).ToPairs());
    }

    /// <summary>Makes a memory of pairs that a program holds. Those with an empty side are left out.</summary>
    /// <param name="pairs">Each sentence with its translation. A line break in either counts as a space.</param>
    /// <returns>The memory.</returns>
    public static TranslationMemory FromPairs(IEnumerable<TranslationPair> pairs)
    {
        List<TextPair> usable = [];
        foreach (TranslationPair given in Arguments.Copy(pairs))
        {
            var pair = new TextPair(OnOneLine(given.Source), OnOneLine(given.Target));
            if (pair.Source.Length > 0 && pair.Target.Length > 0)
            {
                usable.Add(pair);
            }
        }

        return new TranslationMemory(usable);
    }

    private static string OnOneLine(string text) => Characters.Compose(text).ReplaceLineEndings(" ").Trim();
}
