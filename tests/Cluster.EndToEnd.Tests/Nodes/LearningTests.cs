namespace Cluster.EndToEnd.Tests.Nodes;

public sealed class LearningTests(ToyModel toy) : IClassFixture<ToyModel>, IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task ChangesTakeEffectOnWorkersOutliveAKillAndCanBeUndone()
    {
        const string Line = "My brother is at the station.",
            Corrected = "Mon frangin attend en gare.";
        using var core = NodeProcess.Core(_folder["core"], "--role", "core", "--model", toy.Folder);
        using var worker = NodeProcess.Worker(_folder["worker"], core.Address);
        string Translate(params string[] options) =>
            Mtc.Pipe(Line + "\n", ["translate", "--model", "model", "--cluster", core.Url, .. options])
                .Succeeded()
                .Output.TrimEnd();
        Assert.Contains("halte", Translate("--glossary", _folder.Write("once", "station\thalte")));

        // A job that has started keeps its version.
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false })
        {
            BaseAddress = new Uri($"{core.Url}/api/v1/"),
        };
        using HttpResponseMessage started = await http.PostAsync(
            "translations",
            new StringContent(
                """{"model": "model"}""",
                new System.Net.Http.Headers.MediaTypeHeaderValue("application/json")
            )
        );
        string job = System
            .Text.Json.JsonElement.Parse(await started.Content.ReadAsStringAsync())
            .GetProperty("id")
            .GetString()!;

        // Two changes at once both count.
        await Task.WhenAll(
            Task.Run(() =>
                core.Run(
                        "learn",
                        "--model",
                        "model",
                        "--source",
                        _folder.Write("source", Line),
                        "--target",
                        _folder.Write("target", Corrected)
                    )
                    .Succeeded()
            ),
            Task.Run(() =>
                core.Run("learn", "--model", "model", "--glossary", _folder.Write("terms", "sister\tfrangine"))
                    .Succeeded()
            )
        );
        Assert.Equal(Corrected, Translate());
        (await http.PutAsync($"jobs/{job}/input/0", new StringContent(Line + "\n"))).EnsureSuccessStatusCode();
        core.Until(() => core.Get($"jobs/{job}").GetProperty("ready_lines").GetInt32() == 1);
        Assert.Equal("Mon frère est à la gare.\n", await http.GetStringAsync($"jobs/{job}/output/0"));
        Assert.Contains(
            "--systems pattern",
            core.Run("learn", "--model", "model", "--patterns", _folder.Write("patterns", "a = b")).Error
        );
        Assert.Contains("2 changes that this model lacks", core.Run("model", "push", toy.Folder).Error);

        worker.Kill();
        core.Kill();
        using NodeProcess again = core.Again();
        using var second = NodeProcess.Worker(_folder["second"], again.Address);
        Assert.Equal(Corrected, Translate());
        again.Run("model", "pull", "model", _folder["pulled"]).Succeeded();
        string[] changes = Mtc.Run("learn", "--model", _folder["pulled"], "--list").Succeeded().Lines;
        Assert.Equal(changes, again.Run("learn", "--model", "model", "--list").Succeeded().Lines);
        again
            .Run("learn", "--model", "model", "--undo", changes.Single(change => change.Contains(Corrected))[..1])
            .Succeeded();
        Assert.Equal("Mon frère est à la gare.", Translate());
    }
}
