using System.Diagnostics;

namespace Cluster.EndToEnd.Tests.Nodes;

/// <summary>
/// <c>mtc translate --output</c> without <c>--cluster</c>, which runs a durable job on a node inside the command.
/// </summary>
[Collection(nameof(Workload))]
public sealed class EmbeddedTests(Workload workload) : IDisposable
{
    private readonly TempFolder _folder = new();

    [Fact]
    public void AKilledRunKeepsTheOldOutputAndThenReusesItsWork()
    {
        string output = _folder.Write("out", "earlier");
        CommandLine call = $"translate --model {workload.Model} --input {workload.Bulk} --output {output}";
        using (BackgroundProcess first = Mtc.StartInBackground($"{call} --threads 1"))
        {
            // A run writes to a hidden file beside its output until it has finished.
            first.WaitUntil(() => new FileInfo(_folder[".out.partial"]) is { Exists: true, Length: > 0 });
            first.Kill();
        }

        Assert.Equal("earlier\n", File.ReadAllText(output));

        Outcome again = Mtc.Run(call).Succeeded();
        Assert.Matches($"reusing [1-9][0-9]* of {Workload.BulkLines} lines", again.Error);
        Assert.Equal("", again.Output);
        Assert.Equal(workload.BulkTranslation, File.ReadAllText(output));
        Assert.Equal([output], Directory.GetFileSystemEntries(_folder.Root));
    }

    [Fact]
    public void TwoRunsSideBySideGiveThePipesBytes()
    {
        string input = _folder.Write("in", ["", "a\rb |||", .. File.ReadLines(workload.Bulk).Take(300)]);
        CommandLine nbest = $"translate --model {workload.Model} --nbest 40 --format moses --input {input}";

        // One run writes n-best lists while the other translates an empty input.
        using BackgroundProcess lists = Mtc.StartInBackground($"{nbest} --output {_folder["lists"]}");
        Mtc.Pipe("", $"translate --model {workload.Model} --output {_folder["empty"]}").Succeeded();
        lists.WaitForExit().Succeeded();

        Assert.Equal("", File.ReadAllText(_folder["empty"]));
        Assert.Equal(Mtc.Run(nbest).Succeeded().Output, File.ReadAllText(_folder["lists"]));
    }

    [Fact]
    public void ADamagedModelIsRefusedAndNothingIsLeft()
    {
        string model = workload.CopyModelTo(_folder["model"]);
        string part = Directory.GetFiles(model).First(file => !file.EndsWith(".json", StringComparison.Ordinal));
        File.AppendAllText(part, "x");

        Outcome refused = Mtc.Pipe("f1\n", $"translate --model {model} --output {_folder["out"]}");

        Assert.Equal(ExitStatus.Failure, refused.Status);
        Assert.Contains(part, refused.Error, StringComparison.Ordinal);
        Assert.Equal([model], Directory.GetFileSystemEntries(_folder.Root));
    }

    /// <summary>Without <c>--output</c> there is no node, and loading its libraries would slow the start.</summary>
    [SkippableFact]
    public void APipeDoesNotLoadTheCluster()
    {
        Skip.IfNot(OperatingSystem.IsLinux(), "Reads the process's mappings from /proc.");
        using Process pipe = Mtc.Start($"translate --model {workload.Model}");
        pipe.StandardInput.WriteLine("f1 f2");
        Assert.NotNull(pipe.StandardOutput.ReadLine());

        string mappedFiles = File.ReadAllText($"/proc/{pipe.Id}/maps");
        pipe.StandardInput.Close();

        Assert.Contains("Cluster.Engine.dll", mappedFiles, StringComparison.Ordinal);
        Assert.DoesNotMatch(@"/(Akka|Microsoft\.AspNetCore|Google\.Protobuf)[\w.]*\.dll", mappedFiles);
    }

    public void Dispose() => _folder.Dispose();
}
