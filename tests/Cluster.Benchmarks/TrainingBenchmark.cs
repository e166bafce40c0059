namespace Cluster.Benchmarks;

/// <summary>Time to train, time to tune and test BLEU, for mtc and, if its path is given, for Moses.</summary>
internal static class TrainingBenchmark
{
    public static void Run(Bench bench, IEnumerable<Corpus> corpora, int seeds)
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
                Console.WriteLine($"| {corpus.Name} | Moses | {training:F1} | {tuning:F1} | {Bleu(bench, corpus, output):F2} |");
            }

            for (int seed = 1; seed <= seeds; seed++)
            {
                string model = bench.EmptyFolder("mtc", corpus.Name);
                string[] common = ["--model", model, "--threads", $"{bench.Threads}"];
                Job training = Job.Run(bench.Mtc, ["train", .. common, "--from", corpus.From, "--to", corpus.To, "--no-tune", "--seed", $"{seed}",
                    "--source", corpus.Packed(bench, "train", corpus.From), "--target", corpus.Packed(bench, "train", corpus.To), .. corpus.Tokenized ? ["--tokenized"] : Array.Empty<string>()]);
                Job tuning = Job.Run(bench.Mtc, ["tune", .. common, "--seed", $"{seed}",
                    "--source", corpus.Packed(bench, "dev", corpus.From), "--reference", corpus.Packed(bench, "dev", corpus.To)]);
                Job.Run(bench.Mtc, ["translate", .. common], corpus.Packed(bench, "test", corpus.From), output);
                Console.WriteLine($"| {corpus.Name} | mtc, seed {seed} | {training.Seconds:F1} | {tuning.Seconds:F1} | {Bleu(bench, corpus, output):F2} |");
            }
        }
    }

    private static double Bleu(Bench bench, Corpus corpus, string output) => bench.Bleu(output, corpus.Packed(bench, "test", corpus.To), corpus.BleuTokenizer);
}
