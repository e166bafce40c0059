using System.Collections.Concurrent;
using System.Diagnostics;
using System.Net;
using System.Net.Http.Json;
using Cluster.Benchmarks.Harness;

namespace Cluster.Benchmarks.Scaling;

/// <summary>
/// Short requests to one node with the Hansards model. Each client sends its next request as soon as it has an answer.
/// The node refuses requests beyond its limits, and does so quickly, so rates and times count only those that it
/// translated.
/// </summary>
internal sealed class ServiceBenchmark(RunningNode node, HttpClient http)
{
    private const int Clients = 16;
    private const int TooManyClients = 600;
    private const int Requests = 3000;
    private const int SentencesInLongText = 10;
    private const int RoundsOfNewWords = 6;
    private const int RequestsWithNewWords = 20_000;
    private const int BulkCopies = 8;

    private static readonly TimeSpan BulkHeadStart = TimeSpan.FromSeconds(4);

    public static async Task RunAsync(Bench bench)
    {
        string[] sentences = Corpus.Hansards.Lines(bench, "test", "fr");
        string bulk = HansardsJobs.WriteBulk(bench, BulkCopies);
        using RunningNode node = RunningNode.Whole(bench, bench.HansardsModel);
        using HttpClient http = node.NewHttpClient();
        var benchmark = new ServiceBenchmark(node, http);
        Table.Header(
            "Load",
            "Clients",
            "Translated a second",
            "Median, ms",
            "95%, ms",
            "Statuses",
            "MB beside the model"
        );
        await benchmark.SendAsync("Warming up", Clients, Requests, Sentence);
        await benchmark.SendAsync("Idle node", Clients, Requests, Sentence);
        for (int round = 1; round <= RoundsOfNewWords; round++)
        {
            await benchmark.SendAsync($"New words, round {round}", clients: 1, RequestsWithNewWords, WithNewWords);
        }

        string[] translate = ["translate", "--model", Path.GetFileName(bench.HansardsModel), "--input", bulk];
        Task job = Task.Run(() => node.RunJob([.. translate, "--output", bench.ScratchFile("bulk")]));
        await Task.Delay(BulkHeadStart);
        await benchmark.SendAsync("During a bulk job", Clients, Requests, Sentence);
        await benchmark.SendAsync("Past capacity", TooManyClients, Requests, LongText);
        if (job.IsCompleted)
        {
            throw new InvalidOperationException(
                "The bulk job ended before the requests did, so the last rows are wrong."
            );
        }

        await job;

        string Sentence(int request) => sentences[request % sentences.Length];

        string LongText(int request) =>
            string.Join(' ', Enumerable.Range(request, SentencesInLongText).Select(Sentence));

        static string WithNewWords(int request) => $"le {Guid.NewGuid():N} est {Guid.NewGuid():N} .";
    }

    /// <summary>Sends one load, and prints its row.</summary>
    private async Task SendAsync(string name, int clients, int requests, Func<int, string> textOfRequest)
    {
        ConcurrentBag<Answer> answers = [];
        var clock = Stopwatch.StartNew();
        var options = new ParallelOptions { MaxDegreeOfParallelism = clients };
        await Parallel.ForAsync(0, requests, options, async (request, _) =>
            answers.Add(await AskAsync(textOfRequest(request)))
        );
        double seconds = clock.Elapsed.TotalSeconds;

        double[] times =
        [
            .. answers.Where(answer => answer.Status == HttpStatusCode.OK).Select(answer => answer.Milliseconds),
        ];
        IEnumerable<string> statuses = answers
            .CountBy(answer => (int)answer.Status)
            .OrderBy(count => count.Key)
            .Select(count => $"{count.Value:N0} of {count.Key}");
        Table.Row(
            name,
            $"{clients}",
            $"{times.Length / seconds:N0}",
            $"{Statistics.Median(times):F0}",
            $"{Statistics.Percentile(times, 95):F0}",
            string.Join(", ", statuses),
            $"{node.OwnMegabytes:F0}"
        );
    }

    private async Task<Answer> AskAsync(string text)
    {
        var body = new
        {
            q = text,
            source = "fr",
            target = "en",
        };
        long sent = Stopwatch.GetTimestamp();
        using HttpResponseMessage response = await http.PostAsJsonAsync("translate", body);
        return new Answer(response.StatusCode, Stopwatch.GetElapsedTime(sent).TotalMilliseconds);
    }

    private sealed record Answer(HttpStatusCode Status, double Milliseconds);
}
