namespace Cluster.Engine.Documents;

/// <summary>A format whose files can be translated and written back with only their text changed.</summary>
internal interface IDocumentFormat : IFileFormat
{
    /// <summary>Finds a file's passages. A fault in the file is an <see cref="MtcException"/> that names it.</summary>
    IDocument Open(DocumentSource source);
}
