using System.Diagnostics;
using Cluster.Benchmarks.Harness;
using Cluster.Benchmarks.Peers;

namespace Cluster.Benchmarks.Phrase;

/// <summary>
/// Alignment error rate on the Hansards gold pairs, which are aligned together with the training set.
/// </summary>
internal static class AlignmentBenchmark
{
    public static void Run(Bench bench)
    {
        string[] gold = Corpus.Hansards.Lines(bench, "gold", "links");
        string source = WriteGoldThenTraining(bench, "fr");
        string target = WriteGoldThenTraining(bench, "en");
        string output = bench.ScratchFile("links");
        Table.Header("Aligner", "Error rate", "Seconds");
        if (bench.EflomalPath is not null)
        {
            Measure("eflomal", () => Eflomal.Align(bench, source, target, output));
        }

        Measure("mtc", () =>
            bench.RunMtc(["align", "--source", source, "--target", target, "--tokenized"], output: output)
        );

        void Measure(string aligner, Action align)
        {
            var clock = Stopwatch.StartNew();
            align();
            double seconds = clock.Elapsed.TotalSeconds;
            string[] found = Outputs.ReadLines(output, File.ReadLines(source).Count());
            Table.Row(aligner, $"{ErrorRate(gold, found):F3}", $"{seconds:F1}");
        }
    }

    private static string WriteGoldThenTraining(Bench bench, string language)
    {
        string[] lines =
        [
            .. Corpus.Hansards.Lines(bench, "gold", language),
            .. Corpus.Hansards.Lines(bench, "train", language),
        ];
        return bench.WriteScratchFile($"aligned.{language}", lines);
    }

    /// <summary>
    /// 1 − (|A∩S| + |A∩P|) / (|A| + |S|), for the found links A, the sure links S and the possible links P, which
    /// include the sure ones (Och and Ney, 2003). The gold file writes a sure link as <c>1-2</c> and any other as
    /// <c>1?2</c>.
    /// </summary>
    private static double ErrorRate(string[] gold, string[] found)
    {
        double right = 0;
        double total = 0;
        for (int pair = 0; pair < gold.Length; pair++)
        {
            string[] links = Outputs.Words(found[pair]);
            string[] sure = [.. Outputs.Words(gold[pair]).Where(link => link.Contains('-'))];
            string[] possible = Outputs.Words(gold[pair].Replace('?', '-'));
            right += links.Intersect(sure).Count() + links.Intersect(possible).Count();
            total += links.Length + sure.Length;
        }

        return 1 - (right / total);
    }
}
