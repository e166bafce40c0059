namespace Cluster.Engine.Documents;

/// <summary>
/// A format of files, as it declares itself to the <see cref="FormatCatalog"/>. A format whose files can be translated
/// is an <see cref="IDocumentFormat"/>, one whose files hold pairs is an <see cref="ICorpusFormat"/>, and some are
/// both. A format keeps no state, because all threads share it.
/// </summary>
internal interface IFileFormat
{
    /// <summary>What help calls the format, such as "XLIFF".</summary>
    string Name { get; }

    /// <summary>The extensions of its files, in lower case and with their dots.</summary>
    IReadOnlyList<string> Extensions { get; }
}
