using System.Globalization;
using System.Text.Json;

namespace Cluster.Benchmarks;

/// <summary>Perplexity of each test set under a 5-gram model of the English training text, by mtc and by KenLM.</summary>
internal static class PerplexityBenchmark
{
    public static void Run(Bench bench)
    {
        Console.WriteLine("| Corpus | mtc | KenLM |\n|---|---|---|");
        string arpa = Path.Combine(bench.Folder("output"), "lm.arpa");
        foreach (Corpus corpus in Corpus.All.Where(corpus => corpus.To == "en"))
        {
            string train = corpus.Plain(bench, "train", "en");
            string test = corpus.Plain(bench, "test", "en");
            Job.Run(bench.Mtc, ["lm", "build", "--text", train, "--order", "5", "--output", arpa]);
            string json = Job.Run(bench.Mtc, ["lm", "score", "--lm", arpa, "--text", test, "--json"]).Output;
            double ours = JsonDocument.Parse(json).RootElement.GetProperty("perplexity").GetDouble();
            Job.Run(bench.Moses("bin/lmplz"), ["-o", "5", "-S", "2G", "-T", bench.Work], train, arpa);
            string summary = Job.Run(bench.Moses("bin/query"), ["-v", "summary", arpa], test).Output;
            double theirs = double.Parse(summary.Split('\n')[0].Split('\t')[1], CultureInfo.InvariantCulture);
            Console.WriteLine($"| {corpus.Folder} | {ours:F4} | {theirs:F4} |");
        }
    }
}
