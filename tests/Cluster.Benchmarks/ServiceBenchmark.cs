using System.Collections.Concurrent;
using System.Diagnostics;
using System.Net;
using System.Net.Http.Json;
using Cluster.Benchmarks.Scaling;

namespace Cluster.Benchmarks;

/// <summary>Documents and short requests, with the Hansards model.</summary>
internal static class ServiceBenchmark
{
    public static void Documents(Bench bench)
    {
        string[] lines =
        [
            .. File.ReadLines(Corpus.Hansards.Plain(bench, "bulk", "fr"))
                .Select(WebUtility.HtmlEncode)
                .OfType<string>(),
        ];
        Console.WriteLine("| Format | 2,000 paragraphs, s | 20,000, s | Ratio |\n|---|---|---|---|");
        foreach (
            (string name, string start, string each, string end) in new[]
            {
                ("a.html", "<html>", "<p><b>le</b> {0}</p>", "</html>"),
                ("a.md", "", "**le** {0}\n", ""),
                (
                    "a.xlf",
                    "<xliff version='1.2'><file><body>",
                    "<trans-unit><source><g id='1'>le</g> {0}</source></trans-unit>",
                    "</body></file></xliff>"
                ),
            }
        )
        {
            double Time(int count)
            {
                string input = Path.Combine(bench.Folder("output"), name);
                File.WriteAllLines(
                    input,
                    [
                        start,
                        .. lines.Take(count).Select(line => each.Replace("{0}", line, StringComparison.Ordinal)),
                        end,
                    ]
                );
                return Job.Run(
                    bench.Mtc,
                    ["translate", "--model", new ClusterBenchmark(bench, 1).Model, "--input", input],
                    output: input + ".out"
                ).Seconds;
            }

            (double small, double large) = (Time(2000), Time(20_000));
            Console.WriteLine($"| {name} | {small:F1} | {large:F1} | {large / small:F1} |");
        }
    }

    /// <summary>A client sends its next request as soon as it has an answer.</summary>
    public static async Task RequestsAsync(Bench bench)
    {
        var cluster = new ClusterBenchmark(bench, 1);
        string[] sentences = [.. File.ReadLines(Corpus.Hansards.Plain(bench, "test", "fr"))];
        string bulk = cluster.Bulk(8);
        using RunningNode node = RunningNode.Whole(bench, cluster.Model);
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false })
        {
            BaseAddress = new Uri(node.Url),
        };
        async Task Send(string name, int clients, int requests, Func<int, string> text)
        {
            ConcurrentBag<(double Milliseconds, HttpStatusCode Status)> answers = [];
            var clock = Stopwatch.StartNew();
            await Parallel.ForAsync(
                0,
                requests,
                new ParallelOptions { MaxDegreeOfParallelism = clients },
                async (request, cancel) =>
                {
                    long sent = Stopwatch.GetTimestamp();
                    using HttpResponseMessage response = await http.PostAsJsonAsync(
                        "translate",
                        new
                        {
                            q = text(request),
                            source = "fr",
                            target = "en",
                        },
                        cancel
                    );
                    answers.Add((Stopwatch.GetElapsedTime(sent).TotalMilliseconds, response.StatusCode));
                }
            );
            double[] times = [.. answers.Select(answer => answer.Milliseconds).Order()];
            Console.WriteLine(
                $"| {name} | {clients} | {requests / clock.Elapsed.TotalSeconds:N0} | {times[requests / 2]:F0} | {times[requests * 95 / 100]:F0} "
                    + $"| {string.Join(", ", answers.CountBy(answer => (int)answer.Status).OrderBy(count => count.Key).Select(count => $"{count.Value:N0} of {count.Key}"))} | {node.OwnMegabytes:F0} |"
            );
        }

        Console.WriteLine(
            "| Load | Clients | Requests a second | Median, ms | 95%, ms | Statuses | MB beside the model |\n|---|---|---|---|---|---|---|"
        );
        await Send("Idle node", 16, 3000, request => sentences[request % sentences.Length]);

        // Even one client passes the node's limit on requests a second, so it takes six rounds to have 100,000 answered.
        for (int round = 1; round <= 6; round++)
        {
            await Send($"New words, to {20_000 * round:N0}", 1, 20_000, request =>
                $"le {Guid.NewGuid():N} est x{round}y{request} ."
            );
        }

        Task job = Task.Run(() =>
            node.Run(
                "translate",
                "--model",
                Path.GetFileName(cluster.Model),
                "--input",
                bulk,
                "--output",
                Path.Combine(bench.Folder("output"), "bulk")
            )
        );
        await Task.Delay(TimeSpan.FromSeconds(4));
        await Send("During a bulk job", 16, 3000, request => sentences[request % sentences.Length]);
        await Send("Past capacity", 600, 3000, request => string.Join(' ', sentences.Skip(request % 100).Take(10)));
        Console.WriteLine(job.IsCompleted ? "The bulk job ended too soon." : "The bulk job ran throughout.");
        await job;
    }
}
