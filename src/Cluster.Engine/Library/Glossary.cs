using Cluster.Engine.Adaptation;
using Cluster.Engine.Work;

namespace Cluster.Engine.Library;

/// <summary>
/// Terms whose translations are forced. The longest match wins, case follows the sentence, and the words around a term
/// are translated in its context. A term matches its own form only, so list the inflections that you need.
/// </summary>
/// <remarks>
/// A glossary cannot be changed, so threads and models may share it. A model indexes it on first use, so keep one
/// instance instead of making one for each call.
/// </remarks>
public sealed class Glossary
{
    private Glossary(IReadOnlyList<TextPair> pairs)
    {
        Pairs = pairs;
    }

    /// <summary>The number of terms.</summary>
    public int Count => Pairs.Count;

    internal IReadOnlyList<TextPair> Pairs { get; }

    /// <summary>Reads a file that has a term, a tab and its translation on each line, or CSV, TSV or TBX.</summary>
    /// <param name="path">The file, whose name gives its format.</param>
    /// <param name="options">The languages to take, and the encoding.</param>
    /// <param name="cancellation">Keeps the reading from starting.</param>
    /// <returns>The glossary.</returns>
    /// <exception cref="MtcException">The file cannot be read, or has a mistake.</exception>
    public static Glossary FromFile(string path, ReadingOptions options, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(path);
        ArgumentNullException.ThrowIfNull(options);
        return LibraryCall.Run(Read, options, cancellation);

        Glossary Read(WorkContext work) =>
            new(GlossaryFile.Read(path, options.Encoding, work.Note, () => options.Languages));
    }

    /// <summary>Makes a glossary of terms in memory. Of two entries for one term, the later counts.</summary>
    /// <param name="terms">Each term with its translation, of up to 30 tokens a side.</param>
    /// <returns>The glossary.</returns>
    /// <exception cref="MtcException">A side of an entry is empty or too long.</exception>
    public static Glossary FromPairs(IEnumerable<TranslationPair> terms)
    {
        TextPair[] pairs = [.. Arguments.Copy(terms).Select(term => term.ToTextPair())];
        return LibraryCall.Run(() => new Glossary(GlossaryFile.Check(pairs)));
    }
}
