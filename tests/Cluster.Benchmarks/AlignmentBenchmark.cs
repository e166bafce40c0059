using System.Diagnostics;

namespace Cluster.Benchmarks;

/// <summary>Alignment error rate on the Hansards gold pairs, which are aligned together with the training set.</summary>
internal static class AlignmentBenchmark
{
    public static void Run(Bench bench)
    {
        Corpus corpus = Corpus.Hansards;
        string folder = bench.EmptyFolder("alignment");
        string source = Joined("fr");
        string target = Joined("en");
        string output = Path.Combine(folder, "links");
        string[] gold = [.. Corpus.ReadGzip(corpus.Packed(bench, "gold", "links"))];
        Console.WriteLine("| Aligner | Error rate | Seconds |\n|---|---|---|");
        if (bench.EflomalPath is not null)
        {
            Report("eflomal", () => Eflomal.Align(bench, source, target, output));
        }

        Report("mtc", () =>
            Job.Run(
                bench.Mtc,
                ["align", "--source", source, "--target", target, "--tokenized", "--threads", $"{bench.Threads}"],
                output: output
            )
        );

        string Joined(string language)
        {
            string path = Path.Combine(folder, language);
            File.WriteAllLines(
                path,
                File.ReadLines(corpus.Plain(bench, "gold", language))
                    .Concat(File.ReadLines(corpus.Plain(bench, "train", language)))
            );
            return path;
        }

        void Report(string name, Action align)
        {
            var clock = Stopwatch.StartNew();
            align();
            double seconds = clock.Elapsed.TotalSeconds;
            Console.WriteLine($"| {name} | {ErrorRate(gold, File.ReadLines(output)):F3} | {seconds:F1} |");
        }
    }

    /// <summary>1 − (|A∩S| + |A∩P|) / (|A| + |S|), where the possible links P include the sure links S (Och and Ney, 2003).</summary>
    private static double ErrorRate(string[] gold, IEnumerable<string> found)
    {
        double right = 0;
        double total = 0;
        foreach ((string expected, string line) in gold.Zip(found))
        {
            string[] marked = expected.Split(' ', StringSplitOptions.RemoveEmptyEntries);
            string[] links = line.Split(' ', StringSplitOptions.RemoveEmptyEntries);
            right +=
                links.Intersect(marked).Count()
                + links.Intersect(marked.Select(link => link.Replace('?', '-'))).Count();
            total += links.Length + marked.Count(link => link.Contains('-'));
        }

        return 1 - (right / total);
    }
}
