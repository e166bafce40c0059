using System.Text.Json;

namespace Cluster.EndToEnd.Tests.Kubernetes;

/// <summary>Shows that the manifests' arguments, variables, secrets and probes make a cluster that works.</summary>
[Collection(nameof(Workload))]
public sealed class RenderedClusterTests(Workload workload) : IDisposable
{
    private const int Lines = 2000;

    private readonly TempFolder _folder = new();

    [SkippableTheory]
    [InlineData("small", 1, 1)]
    [InlineData("production", 3, 2)]
    public void ProcessesStartedFromTheRenderedPodsTranslate(string name, int cores, int workers)
    {
        using var overlay = new RenderedOverlay(name);
        using var deployment = new SimulatedDeployment(overlay, _folder);
        deployment.Start();
        string input = _folder.Write("in", File.ReadLines(workload.Bulk).Take(Lines));

        deployment.RunClient($"model push {workload.Model}").Succeeded();
        Outcome translated = deployment.RunClient($"translate --model toy --input {input}").Succeeded();
        JsonElement status = deployment.RunClient("status --json").Succeeded().Json();

        Assert.Equal(workload.BulkTranslation.Split('\n').Take(Lines), translated.Lines);
        string?[] roles = [.. status.Items("members").Select(member => member.Items("roles")[0].GetString())];
        Assert.Equal(cores, roles.Count(role => role == "core"));
        Assert.Equal(workers, roles.Count(role => role == "worker"));
    }

    public void Dispose() => _folder.Dispose();
}
