using System.Text.Json;
using Cluster.Engine.Evaluation;
using Cluster.Engine.Systems.Chunk;
using Cluster.Engine.Text;
using Cluster.Engine.Translating;
using Cluster.Engine.Work;

namespace Cluster.Benchmarks;

/// <summary>Trains and tunes several systems in one model, and compares them on the test sentences of some lengths. Each is tested for significance against the first.</summary>
internal static class SystemsBenchmark
{
    // Speed is taken over at least this many sentences, so that starting the process counts for little.
    private const int TimedSentences = 1500;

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
        (string Source, string Target)[] pairs =
        [
            .. Corpus
                .ReadGzip(corpus.Packed(bench, "test", corpus.From))
                .Zip(Corpus.ReadGzip(corpus.Packed(bench, "test", corpus.To)))
                .Where(pair => pair.First.Split(' ').Length is var length && length >= shortest && length <= longest),
        ];
        string[] repeated =
        [
            .. Enumerable
                .Repeat(pairs, 1 + (TimedSentences / pairs.Length))
                .SelectMany(copy => copy.Select(pair => pair.Source)),
        ];
        (string input, string reference, string output) = (
            Write(bench, "systems.input", repeated),
            Write(bench, "systems.reference", pairs.Select(pair => pair.Target)),
            Write(bench, "systems.output", [])
        );
        Dictionary<string, JsonElement[]> found = [];
        Dictionary<string, double> speeds = [];
        foreach (string system in systems.Split(','))
        {
            // The hybrid runs all the others, so it is timed on one copy.
            string text = system == "hybrid" ? Write(bench, "systems.once", pairs.Select(pair => pair.Source)) : input;
            speeds[system] =
                File.ReadLines(text).Count()
                / Job.Run(
                    bench.Mtc,
                    [
                        "translate",
                        "--model",
                        model,
                        "--system",
                        system,
                        "--format",
                        "jsonl",
                        "--threads",
                        $"{bench.Threads}",
                    ],
                    text,
                    output
                ).Seconds;
            found[system] = [.. File.ReadLines(output).Take(pairs.Length).Select(line => JsonElement.Parse(line))];
        }

        void Table(string title, int[] lines)
        {
            string[][] references =
            [
                [.. lines.Select(line => pairs[line].Target)],
            ];
            (var options, var work) = (new MetricOptions(corpus.BleuTokenizer), new WorkContext());
            ScoredText Scored(string metric, string system) =>
                new(
                    Metric.Create(metric, references, options),
                    [.. lines.Select(line => found[system][line].GetProperty("translation").GetString()!)],
                    work
                );
            string Cell(string metric, string system) =>
                $"{Scored(metric, system).Score:F2} | {Scored(metric, system).PValue(Scored(metric, found.Keys.First()), 1, work):F3}";
            Console.WriteLine(
                $"{title}: {lines.Length} sentences.\n| System | BLEU | p | NIST | p | In coverage | Nodes a sentence | Sentences a second |\n|---|---|---|---|---|---|---|---|"
            );
            foreach ((string system, JsonElement[] results) in found)
            {
                Console.WriteLine(
                    $"| {system} | {Cell("bleu", system)} | {Cell("nist", system)} | {lines.Average(line => results[line].GetProperty("in_coverage").GetBoolean() ? 1 : 0):P1} "
                        + $"| {lines.Average(line => results[line].GetProperty("nodes").GetDouble()):N0} | {speeds[system]:N0} |"
                );
            }
        }

        Table("All", [.. Enumerable.Range(0, pairs.Length)]);
        foreach (string system in found.Keys.Intersect(["grammatical", "transfer"]))
        {
            Table(
                $"In the coverage of {system}",
                [
                    .. Enumerable
                        .Range(0, pairs.Length)
                        .Where(line => found[system][line].GetProperty("in_coverage").GetBoolean()),
                ]
            );
        }

        if (found.TryGetValue("chunk", out JsonElement[]? chunks))
        {
            foreach (
                (string name, IEnumerable<string> lines) in new[]
                {
                    ("chunk", chunks.Select(line => line.GetProperty("translation").GetString()!)),
                    ("word for word", WordForWord(model, pairs.Select(pair => pair.Source))),
                }
            )
            {
                Console.WriteLine(
                    $"{name}:\n"
                        + Job.Run(
                            bench.Mtc,
                            [
                                "score",
                                "--hypothesis",
                                Write(bench, "systems.chunk", lines),
                                "--reference",
                                reference,
                                "--metric",
                                "bleu,dwo,keystrokes,sws",
                                "--tokenize",
                                corpus.BleuTokenizer,
                            ]
                        ).Output
                );
            }
        }
    }

    /// <summary>Automatic brackets against none. A sentence that gets no bracket has the same search, and is left out.</summary>
    public static void Brackets(Bench bench, Corpus corpus, string systems)
    {
        string model = Train(bench, corpus, systems),
            output = Write(bench, "brackets.output", []);
        string[] references = [.. Corpus.ReadGzip(corpus.Packed(bench, "test", corpus.To))];
        Console.WriteLine("| System | Sentences | Brackets | BLEU | Nodes a sentence |\n|---|---|---|---|---|");
        foreach (string system in systems.Split(','))
        {
            Dictionary<string, JsonElement[]> runs = ((string[])["none", "auto"]).ToDictionary(
                brackets => brackets,
                brackets =>
                {
                    Job.Run(
                        bench.Mtc,
                        [
                            "translate",
                            "--model",
                            model,
                            "--system",
                            system,
                            "--brackets",
                            brackets,
                            "--format",
                            "jsonl",
                        ],
                        corpus.Packed(bench, "test", corpus.From),
                        output
                    );
                    return File.ReadLines(output).Select(line => JsonElement.Parse(line)).ToArray();
                }
            );
            int[] bracketed =
            [
                .. Enumerable
                    .Range(0, references.Length)
                    .Where(line => !JsonElement.DeepEquals(runs["none"][line], runs["auto"][line])),
            ];
            string reference = Write(bench, "brackets.reference", bracketed.Select(line => references[line]));
            foreach ((string brackets, JsonElement[] lines) in runs)
            {
                string text = Write(
                    bench,
                    $"brackets.{brackets}",
                    bracketed.Select(line => lines[line].GetProperty("translation").GetString()!)
                );
                Console.WriteLine(
                    $"| {system} | {bracketed.Length} | {brackets} | {bench.Bleu(text, reference, corpus.BleuTokenizer):F2} "
                        + $"| {bracketed.Average(line => lines[line].GetProperty("nodes").GetDouble()):N0} |"
                );
            }
        }
    }

    /// <summary>The commonest sense of the longest entry at each place, from the dictionary of the chunk system.</summary>
    private static List<string> WordForWord(string model, IEnumerable<string> lines)
    {
        using Translator translator = Translator.Open(model);
        using var system = new ChunkSystem(translator.Manifest.System(ChunkSystem.Name), translator.Parts);
        List<TargetToken> Translate(string[] tokens)
        {
            int[] ids = Array.ConvertAll(tokens, token => system.Parts.Source.Find(token));
            List<TargetToken> words = [];
            for (int start = 0, end; start < ids.Length; start = end)
            {
                end = Enumerable
                    .Range(start + 1, ids.Length - start)
                    .LastOrDefault(last => system.Senses(ids.AsSpan(start..last)).Count > 0, start + 1);
                words.AddRange(
                    system.Senses(ids.AsSpan(start..end)) is [var sense, ..]
                        ? sense.Words.Select(word => new TargetToken(system.Parts.Target[word].ToString(), -1, []))
                        : [new TargetToken(tokens[start], start, [])]
                );
            }

            return words;
        }

        return
        [
            .. lines
                .Select(translator.Codec.Prepare)
                .Select(line => translator.Codec.Restore(line, [.. line.Segments.Select(Translate)]).Text),
        ];
    }

    /// <summary>A model that is already in the work folder is used again.</summary>
    private static string Train(Bench bench, Corpus corpus, string systems)
    {
        string model = bench.Folder("systems", $"{corpus.Name}.{systems}");
        if (!File.Exists(Path.Combine(model, "model.json")))
        {
            IEnumerable<string> Trees(string option, string language) =>
                Treebanks[language]
                    .SelectMany(name => (string[])[option, Path.Combine(bench.Data, "treebanks", $"{name}.conllu.gz")]);
            Job training = Job.Run(
                bench.Mtc,
                [
                    "train",
                    "--model",
                    model,
                    "--from",
                    corpus.From,
                    "--to",
                    corpus.To,
                    "--systems",
                    systems,
                    "--threads",
                    $"{bench.Threads}",
                    "--source",
                    corpus.Packed(bench, "train", corpus.From),
                    "--target",
                    corpus.Packed(bench, "train", corpus.To),
                    "--dev-source",
                    corpus.Packed(bench, "dev", corpus.From),
                    "--dev-target",
                    corpus.Packed(bench, "dev", corpus.To),
                    .. Trees("--source-treebank", corpus.From),
                    .. Trees("--target-treebank", corpus.To),
                    .. corpus.Tokenized ? ["--tokenized"] : Array.Empty<string>(),
                ]
            );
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
