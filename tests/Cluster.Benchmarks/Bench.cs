using System.Text.Json;

namespace Cluster.Benchmarks;

/// <summary>Where the programs and the data are. Every benchmark runs whole processes, as a user would.</summary>
/// <param name="Mtc">The <c>mtc</c> executable.</param>
/// <param name="Data">The folder of corpora.</param>
/// <param name="Work">A scratch folder, which keeps the models from one benchmark for the next.</param>
/// <param name="MosesRoot">A built Moses checkout, with <c>bin</c> and <c>scripts</c>.</param>
/// <param name="EflomalPath">The <c>eflomal</c> executable.</param>
/// <param name="Threads">For both sides.</param>
internal sealed record Bench(string Mtc, string Data, string Work, string? MosesRoot, string? EflomalPath, int Threads)
{
    public string Eflomal => EflomalPath ?? throw new InvalidOperationException("This benchmark needs --eflomal.");

    public string Moses(string path) =>
        Path.Combine(MosesRoot ?? throw new InvalidOperationException("This benchmark needs --moses."), path);

    public string Folder(params string[] names) => Directory.CreateDirectory(Path.Combine([Work, .. names])).FullName;

    public string EmptyFolder(params string[] names)
    {
        Directory.Delete(Folder(names), recursive: true);
        return Folder(names);
    }

    public double Bleu(string hypothesis, string reference, string tokenize) =>
        Score("bleu", hypothesis, reference, tokenize);

    public double Score(string metric, string hypothesis, string reference, string tokenize)
    {
        string json = Job.Run(
            Mtc,
            [
                "score",
                "--hypothesis",
                hypothesis,
                "--reference",
                reference,
                "--metric",
                metric,
                "--tokenize",
                tokenize,
                "--json",
            ]
        ).Output;
        return JsonDocument.Parse(json).RootElement.GetProperty(metric).GetProperty("score").GetDouble();
    }

    public static double Median(IEnumerable<double> values)
    {
        double[] sorted = [.. values.Order()];
        return (sorted[sorted.Length / 2] + sorted[(sorted.Length - 1) / 2]) / 2;
    }
}
