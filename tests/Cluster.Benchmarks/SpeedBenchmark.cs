using System.Globalization;

namespace Cluster.Benchmarks;

/// <summary>
/// Moses2 and mtc on the same Hansards model, which the training benchmark leaves behind. For each pop limit it finds
/// the smallest listed beam whose mean model score is no lower than Moses2's, then times the two whole processes in turn.
/// </summary>
internal static class SpeedBenchmark
{
    private static readonly int[] Beams =
    [
        2,
        3,
        4,
        5,
        6,
        8,
        10,
        12,
        15,
        20,
        25,
        30,
        40,
        50,
        60,
        80,
        100,
        150,
        200,
        300,
        400,
        1000,
    ];

    public static void Run(Bench bench, int repeats)
    {
        var moses = new MosesPipeline(bench, Corpus.Hansards);
        string model = Path.Combine(bench.Work, "imported");
        string input = Corpus.Hansards.Plain(bench, "bulk", "fr");
        string output = Path.Combine(bench.Folder("output"), "bulk");
        int words = CountWords(input);
        Job.Run(bench.Mtc, ["import", "moses", moses.TextIni, "--from", "fr", "--to", "en", "--model", model]);
        Console.WriteLine(
            "| Pop limit | Moses2 score | Words/s | Peak MB | mtc beam | mtc score | Words/s | Peak MB | Speed ratio | Memory ratio |"
        );
        Console.WriteLine("|---|---|---|---|---|---|---|---|---|---|");
        int beam = 0;
        foreach (int popLimit in (int[])[20, 100, 400])
        {
            moses.Translate(input, output, popLimit, "-n-best-list", output + ".nbest", "1");
            double wanted = MeanScore(output + ".nbest");
            double reached;
            while ((reached = ScoreAt(Beams[beam])) < wanted && beam + 1 < Beams.Length)
            {
                beam++;
            }

            (Job Theirs, Job Ours)[] runs =
            [
                .. Enumerable
                    .Range(0, repeats)
                    .Select(_ => (moses.Translate(input, output, popLimit), Translate(Beams[beam], "text"))),
            ];
            double theirSpeed = words / Bench.Median(runs.Select(run => run.Theirs.Seconds));
            double ourSpeed = words / Bench.Median(runs.Select(run => run.Ours.Seconds));
            double theirMemory = runs.Max(run => run.Theirs.PeakMegabytes);
            double ourMemory = runs.Max(run => run.Ours.PeakMegabytes);
            Console.WriteLine(
                $"| {popLimit} | {wanted:F4} | {theirSpeed:N0} | {theirMemory:F0} | {Beams[beam]} | {reached:F4} | {ourSpeed:N0} | {ourMemory:F0} "
                    + $"| {ourSpeed / theirSpeed:F1} | {ourMemory / theirMemory:F2} |"
            );
        }

        Job Translate(int size, string format) =>
            Job.Run(
                bench.Mtc,
                [
                    "translate",
                    "--model",
                    model,
                    "--beam",
                    $"{size}",
                    "--format",
                    format,
                    "--threads",
                    $"{bench.Threads}",
                ],
                input,
                output
            );

        double ScoreAt(int size)
        {
            Translate(size, "moses");
            return MeanScore(output);
        }
    }

    /// <summary>What each beam of mtc's own Hansards model costs and gains, from which the default is chosen.</summary>
    public static void Curve(Bench bench, string preset)
    {
        Corpus corpus = Corpus.Hansards;
        string model = Path.Combine(bench.Work, preset == "fast" ? "mtc" : preset, corpus.Name),
            input = corpus.Plain(bench, "bulk", "fr"),
            output = Path.Combine(bench.Folder("output"), "curve");
        Console.WriteLine("| Beam | Words/s | Peak MB | Dev BLEU |\n|---|---|---|---|");
        foreach (int beam in preset == "fast" ? (int[])[2, 4, 6, 10, 20, 50, 200] : [20])
        {
            Job Translate(string text) =>
                Job.Run(
                    bench.Mtc,
                    ["translate", "--model", model, "--beam", $"{beam}", "--threads", $"{bench.Threads}"],
                    text,
                    output
                );
            Job bulk = Translate(input);
            Translate(corpus.Plain(bench, "dev", "fr"));
            Console.WriteLine(
                $"| {beam} | {CountWords(input) / bulk.Seconds:N0} | {bulk.PeakMegabytes:F0} | {bench.Bleu(output, corpus.Plain(bench, "dev", "en"), corpus.BleuTokenizer):F2} |"
            );
        }

        if (bench.MosesRoot is not null)
        {
            Job peer = new MosesPipeline(bench, corpus).Translate(input, output, popLimit: 400);
            Console.WriteLine(
                $"| Moses2 at pop limit 400 | {CountWords(input) / peer.Seconds:N0} | {peer.PeakMegabytes:F0} | |"
            );
        }
    }

    private static int CountWords(string path) =>
        File.ReadLines(path).Sum(line => line.Split(' ', StringSplitOptions.RemoveEmptyEntries).Length);

    private static double MeanScore(string nbest) =>
        File.ReadLines(nbest)
            .Average(line => double.Parse(line.AsSpan(line.LastIndexOf('|') + 1), CultureInfo.InvariantCulture));
}
