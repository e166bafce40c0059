namespace Cluster.EndToEnd.Tests;

/// <summary>A model of raw English to French, trained by <c>mtc</c> on the demo's corpus.</summary>
public sealed class ToyModel : IDisposable
{
    private readonly TempFolder _folder = new();

    public ToyModel()
    {
        string[][] rows =
        [
            .. File.ReadLines(Path.Combine(Checkout.Root, "src", "Cluster.Node", "Demo", "corpus.tsv"))
                .Skip(1)
                .Select(line => line.Split('\t')),
        ];
        Source = _folder.Write("corpus.en", rows.Select(row => row[0]));
        Target = _folder.Write("corpus.fr", rows.Select(row => row[1]));
        Report = Mtc.Run(
                "train",
                "--from",
                "en",
                "--to",
                "fr",
                "--source",
                Source,
                "--target",
                Target,
                "--model",
                Folder
            )
            .Succeeded()
            .Output;
    }

    public string Source { get; }

    public string Target { get; }

    public string Folder => _folder["model"];

    public string Report { get; }

    public void Dispose() => _folder.Dispose();
}
