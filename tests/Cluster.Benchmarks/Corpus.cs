using System.IO.Compression;
using System.Text.RegularExpressions;

namespace Cluster.Benchmarks;

/// <summary>A corpus folder and a direction.</summary>
internal sealed partial record Corpus(string Folder, string From, string To)
{
    public static IReadOnlyList<Corpus> All { get; } =
    [
        new("multi30k-tok", "de", "en"),
        new("multi30k-tok", "en", "de"),
        Hansards,
        new("europarl-tok", "de", "en"),
        new("tatoeba-en-zh", "en", "zh"),
    ];

    public static Corpus Hansards => new("hansards-tok", "fr", "en");

    public string Name => $"{Folder}.{From}-{To}";

    public bool Tokenized => Folder.EndsWith("-tok", StringComparison.Ordinal);

    public string BleuTokenizer =>
        To == "zh" ? "zh"
        : Tokenized ? "none"
        : "13a";

    /// <summary>Any folder and direction, by a name such as <c>tatoeba-en-zh.zh-en</c>.</summary>
    public static Corpus Named(string name) =>
        name.Split('.') is [var folder, var pair] && pair.Split('-') is [var from, var to]
            ? new Corpus(folder, from, to)
            : throw new InvalidOperationException("This benchmark needs --only FOLDER.FROM-TO.");

    public static IEnumerable<string> ReadGzip(string path)
    {
        using var reader = new StreamReader(new GZipStream(File.OpenRead(path), CompressionMode.Decompress));
        while (reader.ReadLine() is { } line)
        {
            yield return line;
        }
    }

    public string Packed(Bench bench, string set, string language) =>
        Path.Combine(bench.Data, Folder, $"{set}.{language}.gz");

    /// <summary>A plain, tokenised copy of a file, which is what the peers read. Raw English is lower-cased, and Chinese is split into characters.</summary>
    public string Plain(Bench bench, string set, string language)
    {
        string path = Path.Combine(bench.Folder("text", Folder), $"{set}.{language}");
        if (!File.Exists(path))
        {
            File.WriteAllLines(
                path,
                ReadGzip(Packed(bench, set, language)).Select(line => Tokenized ? line : Tokenize(line, language))
            );
        }

        return path;
    }

    private static string Tokenize(string line, string language) =>
        string.Join(
            ' ',
            Token().Matches(language == "zh" ? line : line.ToLowerInvariant()).Select(match => match.Value)
        );

    [GeneratedRegex(@"'?[A-Za-z0-9]+|[^\s|\[\]<>]")]
    private static partial Regex Token();
}
