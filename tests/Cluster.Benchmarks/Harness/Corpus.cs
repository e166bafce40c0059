using System.IO.Compression;
using System.Text.RegularExpressions;

namespace Cluster.Benchmarks.Harness;

/// <summary>A folder of parallel text, and the direction in which it is used.</summary>
internal sealed partial record Corpus(string Folder, string From, string To)
{
    public static Corpus Hansards { get; } = new("hansards-tok", "fr", "en");

    public static Corpus Europarl { get; } = new("europarl-tok", "de", "en");

    public static Corpus Multi30k { get; } = new("multi30k-tok", "de", "en");

    /// <summary>The five on which mtc is compared with Moses.</summary>
    public static IReadOnlyList<Corpus> All { get; } =
    [Multi30k, new("multi30k-tok", "en", "de"), Hansards, Europarl, new("tatoeba-en-zh", "en", "zh")];

    public string Name => $"{Folder}.{From}-{To}";

    public bool Tokenized => Folder.EndsWith("-tok", StringComparison.Ordinal);

    public string BleuTokenizer
    {
        get
        {
            if (To == "zh")
            {
                return "zh";
            }

            return Tokenized ? "none" : "13a";
        }
    }

    /// <summary>Any folder and direction, by a name such as <c>tatoeba-en-zh.zh-en</c>.</summary>
    public static Corpus Named(string name)
    {
        if (name.Split('.') is [var folder, var direction] && direction.Split('-') is [var from, var to])
        {
            return new Corpus(folder, from, to);
        }

        throw new InvalidOperationException("This benchmark needs --only FOLDER.FROM-TO.");
    }

    public static IEnumerable<string> ReadGzip(string path)
    {
        using var reader = new StreamReader(new GZipStream(File.OpenRead(path), CompressionMode.Decompress));
        while (reader.ReadLine() is { } line)
        {
            yield return line;
        }
    }

    /// <summary>The gzipped file of one side of a set, such as <c>train</c>.</summary>
    public string Packed(Bench bench, string set, string language) =>
        Path.Combine(bench.Data, Folder, $"{set}.{language}.gz");

    public string[] Lines(Bench bench, string set, string language) => [.. ReadGzip(Packed(bench, set, language))];

    /// <summary>
    /// A plain, tokenised copy of a file, which is what the peers read. Raw English is lower-cased, and Chinese is
    /// split into characters.
    /// </summary>
    public string Plain(Bench bench, string set, string language)
    {
        string path = Path.Combine(bench.Folder("text", Folder), $"{set}.{language}");
        if (!File.Exists(path))
        {
            File.WriteAllLines(
                path,
                Lines(bench, set, language).Select(line => Tokenized ? line : Tokenize(line, language))
            );
        }

        return path;
    }

    /// <summary>The call of <c>mtc train</c> on the training set, to which a benchmark adds its own options.</summary>
    public string[] TrainCall(Bench bench, string model)
    {
        List<string> call = ["train", "--model", model, "--from", From, "--to", To];
        call.AddRange("--source", Packed(bench, "train", From), "--target", Packed(bench, "train", To));
        if (Tokenized)
        {
            call.Add("--tokenized");
        }

        return [.. call];
    }

    /// <summary>The options of <c>mtc train</c> that tune on the dev set.</summary>
    public string[] DevOptions(Bench bench) =>
        ["--dev-source", Packed(bench, "dev", From), "--dev-target", Packed(bench, "dev", To)];

    /// <summary>The call of <c>mtc tune</c> on the dev set.</summary>
    public string[] TuneCall(Bench bench, string model) =>
        ["tune", "--model", model, "--source", Packed(bench, "dev", From), "--reference", Packed(bench, "dev", To)];

    private static string Tokenize(string line, string language)
    {
        string cased = language == "zh" ? line : line.ToLowerInvariant();
        return string.Join(' ', Token().Matches(cased).Select(match => match.Value));
    }

    // A Latin word or a number, or any other single character except those that mean something in Moses's files.
    [GeneratedRegex(@"'?[A-Za-z0-9]+|[^\s|\[\]<>]")]
    private static partial Regex Token();
}
