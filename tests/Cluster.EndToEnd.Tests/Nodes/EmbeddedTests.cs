namespace Cluster.EndToEnd.Tests.Nodes;

[Collection(nameof(Workload))]
public sealed class EmbeddedTests(Workload workload) : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void AKilledRunKeepsTheOldOutputAndThenReusesItsWork()
    {
        string output = _folder.Write("out", "earlier");
        string[] call = ["translate", "--model", workload.Model, "--input", workload.Bulk, "--output", output];
        using (var first = new Background([.. call, "--threads", "1"]))
        {
            first.Until(() => new FileInfo(_folder[".out.partial"]) is { Exists: true, Length: > 0 });
            first.Kill();
        }

        Assert.Equal("earlier\n", File.ReadAllText(output));

        Outcome again = Mtc.Run(call).Succeeded();
        Assert.Matches("reusing [1-9][0-9]* of 12000 lines", again.Error);
        Assert.Equal("", again.Output);
        Assert.Equal(workload.Translated, File.ReadAllText(output));
        Assert.Equal([output], Directory.GetFileSystemEntries(_folder.Root));
    }

    [Fact]
    public void TwoRunsSideBySideGiveThePipesBytes()
    {
        string[] nbest =
        [
            "translate",
            "--model",
            workload.Model,
            "--nbest",
            "40",
            "--format",
            "moses",
            "--input",
            _folder.Write("in", ["", "a\rb |||", .. File.ReadLines(workload.Bulk).Take(300)]),
        ];
        using var lists = new Background([.. nbest, "--output", _folder["lists"]]);
        Mtc.Pipe("", "translate", "--model", workload.Model, "--output", _folder["empty"]).Succeeded();
        lists.Finish().Succeeded();

        Assert.Equal("", File.ReadAllText(_folder["empty"]));
        Assert.Equal(Mtc.Run(nbest).Succeeded().Output, File.ReadAllText(_folder["lists"]));
    }

    [Fact]
    public void ADamagedModelIsRefusedAndNothingIsLeft()
    {
        string part = Directory
            .GetFiles(workload.CopyModel(_folder["model"]))
            .First(file => !file.EndsWith(".json", StringComparison.Ordinal));
        File.AppendAllText(part, "x");
        Outcome refused = Mtc.Pipe("f1\n", "translate", "--model", _folder["model"], "--output", _folder["out"]);

        Assert.Equal(1, refused.Status);
        Assert.Contains(part, refused.Error, StringComparison.Ordinal);
        Assert.Equal([_folder["model"]], Directory.GetFileSystemEntries(_folder.Root));
    }

    [SkippableFact]
    public void APipeDoesNotLoadTheCluster()
    {
        Skip.IfNot(OperatingSystem.IsLinux(), "Reads the process's mappings from /proc.");
        using var pipe = Mtc.Start("translate", "--model", workload.Model);
        pipe.StandardInput.WriteLine("f1 f2");
        Assert.NotNull(pipe.StandardOutput.ReadLine());
        string mapped = File.ReadAllText($"/proc/{pipe.Id}/maps");
        pipe.StandardInput.Close();

        Assert.Contains("Cluster.Engine.dll", mapped, StringComparison.Ordinal);
        Assert.DoesNotMatch(@"/(Akka|Microsoft\.AspNetCore|Google\.Protobuf)[\w.]*\.dll", mapped);
    }
}
