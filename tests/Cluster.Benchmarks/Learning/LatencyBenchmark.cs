using System.Diagnostics;
using System.Net.Http.Json;
using System.Text.Json;
using Cluster.Benchmarks.Harness;
using Cluster.Benchmarks.Scaling;

namespace Cluster.Benchmarks.Learning;

/// <summary>
/// The time from a correction's acknowledgement until a new job has used it on every line, on two workers.
/// </summary>
internal static class LatencyBenchmark
{
    private const int Corrections = 6;
    private const string Sentence = "le chat dort .";

    // Enough for the job to reach both workers.
    private const int JobLines = 2000;

    public static async Task RunAsync(Bench bench)
    {
        using var core = RunningNode.Core(bench);
        HansardsJobs.Push(bench, core);
        core.AddWorkers(2);
        HansardsJobs.Translate(core, HansardsJobs.WriteBulk(bench, copies: 1), bench.ScratchFile("warm-up"));
        using HttpClient http = core.NewHttpClient();
        Table.Header("Correction", "Acknowledged after, s", "Then used after, s", "Workers that used it");
        for (int round = 1; round <= Corrections; round++)
        {
            string correction = $"the cat sleeps {round} .";
            var change = new { pairs = new[] { new { source = Sentence, target = correction } } };
            var clock = Stopwatch.StartNew();
            await PostAsync(http, $"models/{HansardsJobs.ModelName}/changes", change);
            double acknowledged = clock.Elapsed.TotalSeconds;

            long[] tasksBefore = await TasksDoneByMemberAsync(http);
            string result = await TranslateAsync(http);
            double used = clock.Elapsed.TotalSeconds - acknowledged;
            if (result.AsSpan().Count(correction) != JobLines)
            {
                throw new InvalidOperationException("A line was translated without the correction.");
            }

            long[] tasksAfter = await TasksDoneByMemberAsync(http);
            int busyWorkers = tasksAfter.Where((tasks, member) => tasks > tasksBefore[member]).Count();
            Table.Row($"{round}", $"{acknowledged:F2}", $"{used:F2}", $"{busyWorkers}");
        }

        core.Run("model", "remove", HansardsJobs.ModelName);
    }

    private static async Task<string> TranslateAsync(HttpClient http)
    {
        JsonElement job = await PostAsync(http, "translations", new { model = HansardsJobs.ModelName });
        string route = $"jobs/{job.GetProperty("id")}";
        using var input = new StringContent(string.Concat(Enumerable.Repeat($"{Sentence}\n", JobLines)));
        using HttpResponseMessage stored = await http.PutAsync($"api/v1/{route}/input/0", input);
        stored.EnsureSuccessStatusCode();
        await PostAsync(http, $"{route}/close?lines={JobLines}", "");
        while (job.GetProperty("status").GetString() == "running")
        {
            job = await http.GetFromJsonAsync<JsonElement>($"api/v1/{route}?after={job.GetProperty("revision")}");
        }

        return await http.GetStringAsync($"api/v1/{route}/result");
    }

    private static async Task<JsonElement> PostAsync(HttpClient http, string route, object body)
    {
        using HttpResponseMessage response = await http.PostAsJsonAsync($"api/v1/{route}", body);
        return await response.EnsureSuccessStatusCode().Content.ReadFromJsonAsync<JsonElement>();
    }

    private static async Task<long[]> TasksDoneByMemberAsync(HttpClient http)
    {
        JsonElement status = await http.GetFromJsonAsync<JsonElement>("api/v1/status");
        return
        [
            .. status
                .GetProperty("members")
                .EnumerateArray()
                .Select(member => member.GetProperty("tasks_done").GetInt64()),
        ];
    }
}
