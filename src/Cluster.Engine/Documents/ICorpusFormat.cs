namespace Cluster.Engine.Documents;

/// <summary>A format whose files hold text with its translation, for training or for a translation memory.</summary>
internal interface ICorpusFormat : IFileFormat
{
    /// <summary>The extensions of the files that hold pairs, if not all of the format's files do.</summary>
    IReadOnlyList<string> CorpusExtensions => Extensions;

    /// <summary>Adds each entry of a file to the corpus, or tells the corpus why the entry is skipped.</summary>
    void ReadPairs(TextFile file, CorpusBuilder corpus);
}
