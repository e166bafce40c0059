using System.Text.Json;

namespace Cluster.Benchmarks;

/// <summary>Trains and tunes several systems in one model, and compares them on the test sentences of some lengths.</summary>
internal static class SystemsBenchmark
{
    // Speed is taken over at least this many sentences, so that starting the process counts for little.
    private const int TimedSentences = 3000;

    private static readonly Dictionary<string, string[]> Treebanks = new()
    {
        ["en"] = ["en-ewt-train"],
        ["de"] = ["de-gsd-dev", "de-pud", "de-lit"],
        ["fr"] = ["fr-sequoia-train"],
        ["zh"] = ["zh-gsd-v1-train", "zh-gsdsimp-dev", "zh-pud"],
    };

    /// <summary>Lengths count the source's words, between spaces.</summary>
    public static void Run(Bench bench, Corpus corpus, string systems, int shortest, int longest)
    {
        string model = Train(bench, corpus, systems);
        (string Source, string Target)[] pairs = [.. Corpus.ReadGzip(corpus.Packed(bench, "test", corpus.From)).Zip(Corpus.ReadGzip(corpus.Packed(bench, "test", corpus.To)))
            .Where(pair => pair.First.Split(' ').Length is var length && length >= shortest && length <= longest)];
        string[] repeated = [.. Enumerable.Repeat(pairs, 1 + (TimedSentences / pairs.Length)).SelectMany(copy => copy.Select(pair => pair.Source))];
        (string input, string reference, string output) = (Write(bench, "systems.input", repeated), Write(bench, "systems.reference", pairs.Select(pair => pair.Target)), Write(bench, "systems.output", []));
        Console.WriteLine($"{pairs.Length} sentences.\n| System | BLEU | NIST | In coverage | Nodes a sentence | Sentences a second |\n|---|---|---|---|---|---|");
        foreach (string system in systems.Split(','))
        {
            Job job = Job.Run(bench.Mtc, ["translate", "--model", model, "--system", system, "--format", "jsonl", "--threads", $"{bench.Threads}"], input, output);
            JsonElement[] lines = [.. File.ReadLines(output).Take(pairs.Length).Select(line => JsonElement.Parse(line))];
            string text = Write(bench, $"systems.{system}", lines.Select(line => line.GetProperty("translation").GetString()!));
            Console.WriteLine($"| {system} | {bench.Bleu(text, reference, corpus.BleuTokenizer):F2} | {bench.Score("nist", text, reference, corpus.BleuTokenizer):F2} "
                + $"| {lines.Average(line => line.GetProperty("in_coverage").GetBoolean() ? 1 : 0):P1} | {lines.Average(line => line.GetProperty("nodes").GetDouble()):N0} "
                + $"| {repeated.Length / job.Seconds:N0} |");
        }
    }

    /// <summary>Automatic brackets against none. A sentence that gets no bracket has the same search, and is left out.</summary>
    public static void Brackets(Bench bench, Corpus corpus, string systems)
    {
        string model = Train(bench, corpus, systems), output = Write(bench, "brackets.output", []);
        string[] references = [.. Corpus.ReadGzip(corpus.Packed(bench, "test", corpus.To))];
        Console.WriteLine("| System | Sentences | Brackets | BLEU | Nodes a sentence |\n|---|---|---|---|---|");
        foreach (string system in systems.Split(','))
        {
            Dictionary<string, JsonElement[]> runs = ((string[])["none", "auto"]).ToDictionary(brackets => brackets, brackets =>
            {
                Job.Run(bench.Mtc, ["translate", "--model", model, "--system", system, "--brackets", brackets, "--format", "jsonl"], corpus.Packed(bench, "test", corpus.From), output);
                return File.ReadLines(output).Select(line => JsonElement.Parse(line)).ToArray();
            });
            int[] bracketed = [.. Enumerable.Range(0, references.Length).Where(line => !JsonElement.DeepEquals(runs["none"][line], runs["auto"][line]))];
            string reference = Write(bench, "brackets.reference", bracketed.Select(line => references[line]));
            foreach ((string brackets, JsonElement[] lines) in runs)
            {
                string text = Write(bench, $"brackets.{brackets}", bracketed.Select(line => lines[line].GetProperty("translation").GetString()!));
                Console.WriteLine($"| {system} | {bracketed.Length} | {brackets} | {bench.Bleu(text, reference, corpus.BleuTokenizer):F2} "
                    + $"| {bracketed.Average(line => lines[line].GetProperty("nodes").GetDouble()):N0} |");
            }
        }
    }

    /// <summary>A model that is already in the work folder is used again.</summary>
    private static string Train(Bench bench, Corpus corpus, string systems)
    {
        string model = bench.Folder("systems", $"{corpus.Name}.{systems}");
        if (!File.Exists(Path.Combine(model, "model.json")))
        {
            IEnumerable<string> Trees(string option, string language) => Treebanks[language].SelectMany(name => (string[])[option, Path.Combine(bench.Data, "treebanks", $"{name}.conllu.gz")]);
            Job training = Job.Run(bench.Mtc, ["train", "--model", model, "--from", corpus.From, "--to", corpus.To, "--systems", systems, "--threads", $"{bench.Threads}",
                "--source", corpus.Packed(bench, "train", corpus.From), "--target", corpus.Packed(bench, "train", corpus.To),
                "--dev-source", corpus.Packed(bench, "dev", corpus.From), "--dev-target", corpus.Packed(bench, "dev", corpus.To),
                .. Trees("--source-treebank", corpus.From), .. Trees("--target-treebank", corpus.To), .. corpus.Tokenized ? ["--tokenized"] : Array.Empty<string>()]);
            Console.WriteLine($"Trained and tuned in {training.Seconds:F0} s.");
        }

        return model;
    }

    private static string Write(Bench bench, string name, IEnumerable<string> lines)
    {
        string path = Path.Combine(bench.Folder("output"), name);
        File.WriteAllLines(path, lines);
        return path;
    }
}
