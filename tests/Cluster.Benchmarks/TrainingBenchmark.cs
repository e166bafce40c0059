namespace Cluster.Benchmarks;

/// <summary>Time to train, time to tune and test BLEU, for mtc and, if its path is given, for Moses.</summary>
internal static class TrainingBenchmark
{
    public static void Run(Bench bench, IEnumerable<Corpus> corpora, int seeds, string preset)
    {
        Console.WriteLine("| Corpus | Engine | Training, s | Tuning, s | Test BLEU |\n|---|---|---|---|---|");
        foreach (Corpus corpus in corpora)
        {
            string output = Path.Combine(bench.Folder("output"), corpus.Name);
            if (bench.MosesRoot is not null)
            {
                var moses = new MosesPipeline(bench, corpus);
                double training = moses.Train();
                double tuning = moses.Tune();
                moses.Translate(corpus.Plain(bench, "test", corpus.From), output, popLimit: 400);
                Console.WriteLine(
                    $"| {corpus.Name} | Moses | {training:F1} | {tuning:F1} | {Bleu(bench, corpus, output):F2} |"
                );
            }

            for (int seed = 1; seed <= seeds; seed++)
            {
                string model = bench.EmptyFolder(preset == "fast" ? "mtc" : preset, corpus.Name);
                string[] common = ["--model", model, "--threads", $"{bench.Threads}"];
                Job training = Job.Run(
                    bench.Mtc,
                    [
                        "train",
                        .. common,
                        "--from",
                        corpus.From,
                        "--to",
                        corpus.To,
                        "--no-tune",
                        "--preset",
                        preset,
                        "--seed",
                        $"{seed}",
                        "--source",
                        corpus.Packed(bench, "train", corpus.From),
                        "--target",
                        corpus.Packed(bench, "train", corpus.To),
                        .. corpus.Tokenized ? ["--tokenized"] : Array.Empty<string>(),
                    ]
                );
                double tuning = 0;
                foreach (string system in preset == "fast" ? ["phrase"] : (string[])["phrase", "neural"])
                {
                    tuning += Job.Run(
                        bench.Mtc,
                        [
                            "tune",
                            .. common,
                            "--system",
                            system,
                            "--seed",
                            $"{seed}",
                            "--source",
                            corpus.Packed(bench, "dev", corpus.From),
                            "--reference",
                            corpus.Packed(bench, "dev", corpus.To),
                        ]
                    ).Seconds;
                    Job.Run(
                        bench.Mtc,
                        ["translate", .. common, "--system", system],
                        corpus.Packed(bench, "test", corpus.From),
                        output
                    );
                    Console.WriteLine(
                        $"| {corpus.Name} | mtc {system}, seed {seed} | {training.Seconds:F1} | {tuning:F1} | {Bleu(bench, corpus, output):F2} |"
                    );
                }
            }
        }
    }

    private static double Bleu(Bench bench, Corpus corpus, string output) =>
        bench.Bleu(output, corpus.Packed(bench, "test", corpus.To), corpus.BleuTokenizer);
}
