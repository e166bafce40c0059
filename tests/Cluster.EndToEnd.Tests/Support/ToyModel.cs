namespace Cluster.EndToEnd.Tests.Support;

/// <summary>A test fixture: a model of raw English to French, trained by <c>mtc</c> on the demo's corpus.</summary>
public sealed class ToyModel : IDisposable
{
    /// <summary>The number of sentence pairs in the corpus.</summary>
    public const int Pairs = 265;

    private readonly TempFolder _folder = new();

    public ToyModel()
    {
        // The first row names the columns' languages, which start with English and French.
        string corpus = Path.Combine(Checkout.Root, "src", "Cluster.Node", "Demo", "corpus.tsv");
        string[][] rows = [.. File.ReadLines(corpus).Skip(1).Select(line => line.Split('\t'))];
        Source = _folder.Write("corpus.en", rows.Select(row => row[0]));
        Target = _folder.Write("corpus.fr", rows.Select(row => row[1]));

        Outcome trained = Mtc.Run($"train --from en --to fr --source {Source} --target {Target} --model {Folder}");
        Report = trained.Succeeded().Output;
    }

    /// <summary>The file of the corpus's English side.</summary>
    public string Source { get; }

    /// <summary>The file of the corpus's French side.</summary>
    public string Target { get; }

    /// <summary>The model's folder. A cluster names a model after its folder, so there it is <c>model</c>.</summary>
    public string Folder => _folder["model"];

    /// <summary>What <c>mtc train</c> printed.</summary>
    public string Report { get; }

    public void Dispose() => _folder.Dispose();
}
