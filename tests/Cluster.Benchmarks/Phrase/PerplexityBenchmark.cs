using System.Globalization;
using System.Text.Json;
using Cluster.Benchmarks.Harness;

namespace Cluster.Benchmarks.Phrase;

/// <summary>
/// Perplexity of each test set under a 5-gram model of the English training text, by mtc and by KenLM.
/// </summary>
internal static class PerplexityBenchmark
{
    private const string KenLmLabel = "Perplexity including OOVs:";

    public static void Run(Bench bench)
    {
        Table.Header("Corpus", "mtc", "KenLM");
        foreach (Corpus corpus in Corpus.All.Where(corpus => corpus.To == "en"))
        {
            string train = corpus.Plain(bench, "train", "en");
            string test = corpus.Plain(bench, "test", "en");
            Table.Row(corpus.Folder, $"{ByMtc(bench, train, test):F4}", $"{ByKenLm(bench, train, test):F4}");
        }
    }

    private static double ByMtc(Bench bench, string train, string test)
    {
        string arpa = bench.ScratchFile("lm.arpa");
        ProcessRun.Of(bench.Mtc, ["lm", "build", "--text", train, "--order", "5", "--output", arpa]);
        string json = ProcessRun.Of(bench.Mtc, ["lm", "score", "--lm", arpa, "--text", test, "--json"]).Output;
        return JsonElement.Parse(json).GetProperty("perplexity").GetDouble();
    }

    private static double ByKenLm(Bench bench, string train, string test)
    {
        string arpa = bench.ScratchFile("lm.arpa");
        ProcessRun.Of(bench.Moses("bin/lmplz"), ["-o", "5", "-S", "2G", "-T", bench.Work], train, arpa);
        string summary = ProcessRun.Of(bench.Moses("bin/query"), ["-v", "summary", arpa], test).Output;
        string line = summary.Split('\n').Single(line => line.StartsWith(KenLmLabel, StringComparison.Ordinal));
        return double.Parse(line[KenLmLabel.Length..], CultureInfo.InvariantCulture);
    }
}
