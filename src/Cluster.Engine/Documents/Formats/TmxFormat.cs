namespace Cluster.Engine.Documents.Formats;

/// <summary>
/// Translation Memory eXchange, in which each translation unit (<c>tu</c>) has a variant (<c>tuv</c>) for each of its
/// languages.
/// </summary>
internal sealed class TmxFormat : ICorpusFormat
{
    public string Name => "TMX";

    public IReadOnlyList<string> Extensions { get; } = [".tmx"];

    public void ReadPairs(TextFile file, CorpusBuilder corpus)
    {
        foreach (XmlSpan unit in XmlSpan.Parse(file).Find("tu"))
        {
            XmlPairs.AddVariants(corpus, unit.Find("tuv"), XmlPairs.PlainTextOf);
        }
    }
}
