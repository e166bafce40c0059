using System.Net.Http.Headers;
using System.Text.Json;

namespace Cluster.EndToEnd.Tests.Nodes;

/// <summary><c>mtc learn</c> on a cluster, where each change makes a new version of the model.</summary>
public sealed class LearningTests(ToyModel toy) : IClassFixture<ToyModel>, IDisposable
{
    private const string Sentence = "My brother is at the station.";
    private const string Original = "Mon frère est à la gare.";
    private const string Corrected = "Mon frangin attend en gare.";

    private readonly TempFolder _folder = new();
    private readonly HttpClient _http = Loopback.NewHttpClient();

    [Fact]
    public async Task ChangesTakeEffectOnWorkersOutliveAKillAndCanBeUndone()
    {
        using var core = NodeProcess.StartCore(_folder["core"], $"--role core --model {toy.Folder}");
        using var worker = NodeProcess.StartWorker(_folder["worker"], core.Address);

        // A glossary for one call reaches the worker too.
        Assert.Contains("halte", Translate(core, $"--glossary {_folder.Write("once", "station\thalte")}"));

        // A job that has started keeps the version that it started with.
        string earlierJob = await StartJobWithoutInputAsync(core);
        await LearnTwoChangesAtOnceAsync(core);
        Assert.Equal(Corrected, Translate(core));
        Assert.Equal(Original + "\n", await TranslateInJobAsync(core, earlierJob));

        // The model has no system that could use patterns.
        string patterns = _folder.Write("patterns", "a = b");
        Assert.Contains("--systems pattern", core.Run($"learn --model model --patterns {patterns}").Error);

        // Both changes count, and pushing the folder again would lose them.
        Assert.Contains("2 changes that this model lacks", core.Run($"model push {toy.Folder}").Error);

        worker.Kill();
        core.Kill();
        using NodeProcess restarted = core.StartAgain();
        using var newWorker = NodeProcess.StartWorker(_folder["new-worker"], restarted.Address);
        Assert.Equal(Corrected, Translate(restarted));

        // A pulled copy lists the same changes. Each line starts with its change's number, here of one digit.
        restarted.Run($"model pull model {_folder["pulled"]}").Succeeded();
        string[] changes = Mtc.Run($"learn --model {_folder["pulled"]} --list").Succeeded().Lines;
        Assert.Equal(changes, restarted.Run("learn --model model --list").Succeeded().Lines);
        string correctionNumber = changes.Single(change => change.Contains(Corrected))[..1];

        restarted.Run($"learn --model model --undo {correctionNumber}").Succeeded();
        Assert.Equal(Original, Translate(restarted));
    }

    public void Dispose()
    {
        _http.Dispose();
        _folder.Dispose();
    }

    private static string Translate(NodeProcess core, CommandLine? options = null)
    {
        Outcome outcome = Mtc.Pipe(Sentence + "\n", $"translate --model model --cluster {core.Url} {options}");
        return outcome.Succeeded().Output.TrimEnd();
    }

    private async Task LearnTwoChangesAtOnceAsync(NodeProcess core)
    {
        string source = _folder.Write("source", Sentence);
        string target = _folder.Write("target", Corrected);
        string terms = _folder.Write("terms", "sister\tfrangine");

        Task<Outcome> correction = Task.Run(() => core.Run($"learn --model model --source {source} --target {target}"));
        Task<Outcome> glossary = Task.Run(() => core.Run($"learn --model model --glossary {terms}"));

        Assert.All(await Task.WhenAll(correction, glossary), outcome => outcome.Succeeded());
    }

    /// <summary>Returns the job's id.</summary>
    private async Task<string> StartJobWithoutInputAsync(NodeProcess core)
    {
        using var request = new StringContent("""{"model": "model"}""", new MediaTypeHeaderValue("application/json"));
        using HttpResponseMessage started = await _http.PostAsync($"{core.Url}/api/v1/translations", request);
        return JsonElement.Parse(await started.Content.ReadAsStringAsync()).Text("id")!;
    }

    /// <summary>Sends the sentence as a job's first batch, and returns that batch's output.</summary>
    private async Task<string> TranslateInJobAsync(NodeProcess core, string job)
    {
        string jobUrl = $"{core.Url}/api/v1/jobs/{job}";
        using HttpResponseMessage sent = await _http.PutAsync($"{jobUrl}/input/0", new StringContent(Sentence + "\n"));
        sent.EnsureSuccessStatusCode();
        core.WaitUntil(() => core.Get($"jobs/{job}").Whole("ready_lines") == 1);
        return await _http.GetStringAsync($"{jobUrl}/output/0");
    }
}
