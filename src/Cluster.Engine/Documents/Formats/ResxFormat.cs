using Cluster.Engine.Text;

namespace Cluster.Engine.Documents.Formats;

/// <summary>
/// Declares .NET's resource files, which <see cref="Resources"/> reads. Each language has a file of its own, such as
/// <c>Strings.de.resx</c>, so a corpus pairs the strings that have the same name in two files of one family. The
/// neutral file, <c>Strings.resx</c>, stands for whichever of the two languages has no file.
/// </summary>
internal sealed class ResxFormat : IDocumentFormat, ICorpusFormat
{
    private const string Extension = ".resx";

    public string Name => Extension;

    public IReadOnlyList<string> Extensions { get; } = [Extension];

    public IDocument Open(DocumentSource source) => Resources.ReadResx(source.Decode());

    /// <summary>Reads a family's pairs when it is given the target language's file, so each is read once.</summary>
    public void ReadPairs(TextFile file, CorpusBuilder corpus)
    {
        if (FindSourceFile(file.Name, corpus) is not { } sourcePath)
        {
            return;
        }

        Dictionary<string, string> translations = [];
        foreach ((string name, XmlSpan value) in Resources.Strings(file))
        {
            translations.TryAdd(name, value.Text);
        }

        foreach ((string name, XmlSpan value) in Resources.Strings(corpus.Open(sourcePath)))
        {
            corpus.Add(value.Text, translations.GetValueOrDefault(name));
        }
    }

    /// <summary>The file that this one translates, or null if there is none or this is not the target's file.</summary>
    private static string? FindSourceFile(string path, CorpusBuilder corpus)
    {
        string stem = ResourceName.Parse(path).Stem;
        string[] family = [.. corpus.Files.Where(other => IsInFamily(other, stem))];
        string?[] cultures = Array.ConvertAll(family, member => ResourceName.Parse(member).Culture);

        (int source, int target) = LanguageNames.Find(cultures, corpus.Languages.From, corpus.Languages.To);
        int neutral = Array.IndexOf(cultures, null);
        if (source < 0)
        {
            source = neutral;
        }
        else if (target < 0)
        {
            target = neutral;
        }

        bool isTargetOfPair = source >= 0 && target >= 0 && family[target] == path;
        return isTargetOfPair ? family[source] : null;
    }

    private static bool IsInFamily(string path, string stem) =>
        DocumentFormats.ExtensionOf(path) == Extension && ResourceName.Parse(path).Stem == stem;

    /// <summary>
    /// The parts of a path: <c>ui/Strings.fr-CA.resx</c> has the stem ui/Strings and the culture fr-CA.
    /// </summary>
    private readonly record struct ResourceName(string Stem, string? Culture)
    {
        private const int MaxLanguageCodeLength = 3;

        public static ResourceName Parse(string path)
        {
            string name = Path.ChangeExtension(path, null);
            string lastPart = Path.GetExtension(name).TrimStart('.');
            if (!LooksLikeCulture(lastPart))
            {
                return new ResourceName(name, Culture: null);
            }

            return new ResourceName(Path.ChangeExtension(name, null), lastPart);
        }

        // This tells fr and zh-Hans from the Designer of Form.Designer.resx.
        private static bool LooksLikeCulture(string text) =>
            text.Length > 1 && char.IsAsciiLetterLower(text[0]) && text.Split('-')[0].Length <= MaxLanguageCodeLength;
    }
}
