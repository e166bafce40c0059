namespace Cluster.EndToEnd.Tests.Nodes;

/// <summary>
/// An untuned model of an invented language pair, a bulk input, and what plain local commands make of them. Words have
/// several translations and neighbours swap, so that search and tuning have something to decide.
/// </summary>
public sealed class Workload : IDisposable
{
    private readonly TempFolder _folder = new();
    private readonly Random _random = new(1);
    private readonly Lazy<string> _translated;
    private readonly Lazy<string> _tuned;
    private readonly Lazy<(string[], string[])> _brief;

    public Workload()
    {
        WritePairs("train", 3000);
        WritePairs("dev", 150);
        WritePairs("bulk", 12_000);
        Mtc.Run(
                "train",
                "--from",
                "fr",
                "--to",
                "en",
                "--source",
                _folder["train.fr"],
                "--target",
                _folder["train.en"],
                "--model",
                Model,
                "--tokenized",
                "--no-tune"
            )
            .Succeeded();
        _translated = new(() => Mtc.Run("translate", "--model", Model, "--input", Bulk).Succeeded().Output);
        _brief = new(() =>
        {
            string[] lines =
            [
                .. File.ReadLines(Bulk)
                    .SelectMany(line => line.Split(' ').Chunk(2))
                    .Take(40_000)
                    .Select(words => string.Join(' ', words)),
            ];
            return (
                lines,
                Mtc.Run("translate", "--model", Model, "--input", _folder.Write("brief.fr", lines)).Succeeded().Lines
            );
        });
        _tuned = new(() =>
        {
            Mtc.Run(Tune(CopyModel(_folder["tuned"]))).Succeeded();
            return File.ReadAllText(_folder["tuned/model.json"]);
        });
    }

    /// <summary>The folder, whose name is <c>toy</c>. Tests must not change it.</summary>
    public string Model => _folder["toy"];

    public string Bulk => _folder["bulk.fr"];

    /// <summary>What a pipe gives for <see cref="Bulk"/>.</summary>
    public string Translated => _translated.Value;

    /// <summary>Many short lines, which make many cheap tasks, and what a pipe gives for them.</summary>
    public (string[] Input, string[] Output) Brief => _brief.Value;

    /// <summary>The model.json that local tuning gives.</summary>
    public string Tuned => _tuned.Value;

    public string[] Tune(string model) =>
        ["tune", "--model", model, "--source", _folder["dev.fr"], "--reference", _folder["dev.en"]];

    public string CopyModel(string folder)
    {
        Directory.CreateDirectory(folder);
        foreach (string file in Directory.GetFiles(Model))
        {
            File.Copy(file, Path.Combine(folder, Path.GetFileName(file)));
        }

        return folder;
    }

    public void Dispose() => _folder.Dispose();

    private void WritePairs(string name, int count)
    {
        int[][] sentences =
        [
            .. Enumerable
                .Range(0, count)
                .Select(_ =>
                    Enumerable.Range(0, _random.Next(4, 16)).Select(_ => _random.Next(1 + _random.Next(200))).ToArray()
                ),
        ];
        _folder.Write($"{name}.fr", sentences.Select(words => string.Join(' ', words.Select(word => $"f{word}"))));
        _folder.Write(
            $"{name}.en",
            sentences.Select(words =>
                string.Join(
                    ' ',
                    words
                        .Select(
                            (word, index) =>
                                (
                                    Place: index + (word % 5 == 0 ? 1.5 : 0),
                                    Text: $"e{word}x{(_random.Next(5) == 0 ? _random.Next(3) : words[Math.Max(0, index - 1)] % 3)}"
                                )
                        )
                        .OrderBy(word => word.Place)
                        .Select(word => word.Text)
                )
            )
        );
    }
}

/// <summary>These tests share one model, and run one at a time because each keeps every core busy.</summary>
[CollectionDefinition(nameof(Workload))]
public sealed class SharedWorkload : ICollectionFixture<Workload>;
