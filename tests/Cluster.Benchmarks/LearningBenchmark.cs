using System.Diagnostics;
using System.Net.Http.Json;
using System.Text.Json;
using Cluster.Benchmarks.Scaling;

namespace Cluster.Benchmarks;

/// <summary>What corrections, glossaries and learned patterns do to quality and speed.</summary>
internal static class LearningBenchmark
{
    // As many as Takeda integrated.
    private const int Pairs = 770;
    private const int Terms = 10_000;

    /// <summary>The model is tuned on the dev pairs that are not learned, so it has never seen those that are.</summary>
    public static void Patterns(Bench bench)
    {
        var corpus = new Corpus("tatoeba-en-fr", "en", "fr");
        string model = bench.EmptyFolder("learning");
        (string source, string target) = Slice(bench, corpus, "dev", ..Pairs);
        (string restSource, string restTarget) = Slice(bench, corpus, "dev", Pairs..);
        Train(bench, corpus, model, restSource, restTarget, "--systems", "phrase,pattern");
        Console.WriteLine(
            $"Test BLEU: phrase {Bleu(bench, corpus, model, "phrase"):F2}, pattern {Bleu(bench, corpus, model, "pattern"):F2}."
        );
        Job learning = Job.Run(bench.Mtc, ["learn", "--model", model, "--source", source, "--target", target]);
        int exact = Job.Run(bench.Mtc, ["translate", "--model", model, "--system", "pattern"], source)
            .Output.Split('\n')
            .Zip(File.ReadLines(target))
            .Count(pair => pair.First == pair.Second);
        Console.WriteLine($"{learning.Output}In {learning.Seconds:F1} s. Exact: {exact} of {Pairs}.");
        Console.WriteLine(
            $"Test BLEU: phrase {Bleu(bench, corpus, model, "phrase"):F2}, pattern {Bleu(bench, corpus, model, "pattern"):F2}."
        );
    }

    public static void Adaptation(Bench bench)
    {
        (Corpus old, Corpus fresh) = (new("europarl-tok", "de", "en"), new("multi30k-tok", "de", "en"));
        string model = bench.EmptyFolder("learning");
        Train(bench, old, model, old.Packed(bench, "dev", "de"), old.Packed(bench, "dev", "en"), "--tokenized");
        void Report(string when) =>
            Console.WriteLine(
                $"{when}: Multi30k {Bleu(bench, fresh, model, "phrase"):F2}, Europarl {Bleu(bench, old, model, "phrase"):F2}."
            );
        Report("Before");
        (string source, string target) = Slice(bench, fresh, "train", ..Pairs);
        Report(
            $"After {Job.Run(bench.Mtc, ["learn", "--model", model, "--source", source, "--target", target]).Seconds:F1} s of learning"
        );
    }

    /// <summary>The terms are words and pairs of words drawn evenly from those that the input has. Each gets a translation that nothing else gives.</summary>
    public static void Glossary(Bench bench, int repeats)
    {
        string model = Path.Combine(bench.Work, "mtc", Corpus.Hansards.Name),
            input = Corpus.Hansards.Plain(bench, "bulk", "fr"),
            output = Path.Combine(bench.Folder("output"), "terms");
        string[][] lines = [.. File.ReadLines(input).Select(line => line.Split(' '))];
        string[] all =
        [
            .. lines
                .SelectMany(words => words.Concat(words.Zip(words.Skip(1), (first, second) => $"{first} {second}")))
                .Where(term => term.All(c => char.IsLower(c) || c == ' '))
                .Distinct(),
        ];
        Dictionary<string, string> terms = Enumerable
            .Range(0, Terms)
            .ToDictionary(index => all[(int)((long)index * all.Length / Terms)], index => $"term{index}");
        string glossary = Path.Combine(bench.Folder("output"), "glossary");
        File.WriteAllLines(glossary, terms.Select(term => $"{term.Key}\t{term.Value}"));
        double Time(params string[] options) =>
            Job.Run(bench.Mtc, ["translate", "--model", model, .. options], input, output).Seconds;
        (double Plain, double Forced)[] runs =
        [
            .. Enumerable.Range(0, repeats).Select(_ => (Time(), Time("--glossary", glossary))),
        ];
        (int matched, int found) = (0, 0);
        foreach ((string[] words, string translation) in lines.Zip(File.ReadLines(output)))
        {
            List<string> left = [.. translation.Split(' ')];
            for (int at = 0; at < words.Length; at++)
            {
                string? term =
                    at + 1 < words.Length && terms.TryGetValue($"{words[at]} {words[at + 1]}", out string? pair)
                        ? pair
                        : null;
                (term, at) = term is null ? (terms.GetValueOrDefault(words[at]), at) : (term, at + 1);
                (matched, found) = (
                    matched + (term is null ? 0 : 1),
                    found + (term is not null && left.Remove(term) ? 1 : 0)
                );
            }
        }

        (double plain, double forced) = (
            Bench.Median(runs.Select(run => run.Plain)),
            Bench.Median(runs.Select(run => run.Forced))
        );
        Console.WriteLine(
            $"{found:N0} of {matched:N0} matches appear. {plain:F2} s without the glossary and {forced:F2} s with it: {(forced / plain) - 1:P0} more."
        );
    }

    /// <summary>From the answer to a correction until a new job, long enough to reach both workers, has used it on every line.</summary>
    public static async Task LatencyAsync(Bench bench)
    {
        const int Lines = 2000;
        using RunningNode core = new ClusterBenchmark(bench, 1).Start();
        using RunningNode first = core.AddWorker();
        using RunningNode second = core.AddWorker();
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false })
        {
            BaseAddress = new Uri($"{core.Url}/api/v1/"),
        };
        async Task<JsonElement> Post(string route, object body) =>
            await (await http.PostAsJsonAsync(route, body))
                .EnsureSuccessStatusCode()
                .Content.ReadFromJsonAsync<JsonElement>();
        async Task<long[]> TasksDone() =>
            [
                .. (await http.GetFromJsonAsync<JsonElement>("status"))
                    .GetProperty("members")
                    .EnumerateArray()
                    .Select(member => member.GetProperty("tasks_done").GetInt64()),
            ];
        core.RunJob(
            "translate",
            "--model",
            ClusterBenchmark.Name,
            "--input",
            Corpus.Hansards.Plain(bench, "bulk", "fr"),
            "--output",
            Path.Combine(bench.Folder("output"), "warm")
        );
        Console.WriteLine(
            "| Correction | Acknowledged after, s | Then used after, s | Workers that used it |\n|---|---|---|---|"
        );
        for (int round = 1; round <= 6; round++)
        {
            var clock = Stopwatch.StartNew();
            await Post(
                $"models/{ClusterBenchmark.Name}/changes",
                new { pairs = new[] { new { source = "le chat dort .", target = $"the cat sleeps {round} ." } } }
            );
            (double acknowledged, long[] before) = (clock.Elapsed.TotalSeconds, await TasksDone());
            JsonElement job = await Post("translations", new { model = ClusterBenchmark.Name });
            string route = $"jobs/{job.GetProperty("id")}";
            await http.PutAsync(
                $"{route}/input/0",
                new StringContent(string.Concat(Enumerable.Repeat("le chat dort .\n", Lines)))
            );
            await Post($"{route}/close?lines={Lines}", "");
            while (job.GetProperty("status").GetString() == "running")
            {
                job = await http.GetFromJsonAsync<JsonElement>($"{route}?after={job.GetProperty("revision")}");
            }

            double used =
                (await http.GetStringAsync($"{route}/result")).AsSpan().Count($"the cat sleeps {round} .") == Lines
                    ? clock.Elapsed.TotalSeconds - acknowledged
                    : double.NaN;
            Console.WriteLine(
                $"| {round} | {acknowledged:F2} | {used:F2} | {(await TasksDone()).Zip(before).Count(tasks => tasks.First > tasks.Second)} |"
            );
        }

        core.Run("model", "remove", ClusterBenchmark.Name);
    }

    private static (string, string) Slice(Bench bench, Corpus corpus, string set, Range lines)
    {
        string Write(string language)
        {
            string path = Path.Combine(bench.Folder("output"), $"{set}.{lines.Start}.{language}");
            File.WriteAllLines(path, Corpus.ReadGzip(corpus.Packed(bench, set, language)).Take(lines));
            return path;
        }

        return (Write(corpus.From), Write(corpus.To));
    }

    private static void Train(
        Bench bench,
        Corpus corpus,
        string model,
        string devSource,
        string devTarget,
        params string[] options
    ) =>
        Job.Run(
            bench.Mtc,
            [
                "train",
                "--model",
                model,
                "--from",
                corpus.From,
                "--to",
                corpus.To,
                "--source",
                corpus.Packed(bench, "train", corpus.From),
                "--target",
                corpus.Packed(bench, "train", corpus.To),
                "--dev-source",
                devSource,
                "--dev-target",
                devTarget,
                .. options,
            ]
        );

    private static double Bleu(Bench bench, Corpus corpus, string model, string system)
    {
        string output = Path.Combine(bench.Folder("output"), "learning");
        Job.Run(
            bench.Mtc,
            ["translate", "--model", model, "--system", system],
            corpus.Packed(bench, "test", corpus.From),
            output
        );
        return bench.Bleu(output, corpus.Packed(bench, "test", corpus.To), corpus.BleuTokenizer);
    }
}
