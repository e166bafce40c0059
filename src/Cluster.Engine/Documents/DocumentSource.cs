namespace Cluster.Engine.Documents;

/// <summary>A file to be translated, as its format is given it.</summary>
/// <param name="Name">The file's name or path, for messages.</param>
/// <param name="Bytes">Its content, already unpacked if it was gzipped.</param>
/// <param name="Encoding">The encoding that the user named, if any.</param>
/// <param name="Languages">The languages of the model that will translate it.</param>
internal sealed record DocumentSource(string Name, byte[] Bytes, string? Encoding, LanguagePair Languages)
{
    /// <summary>The content as text, for a format that is not binary.</summary>
    public TextFile Decode() => TextFile.Decode(Name, Bytes, Encoding);
}
