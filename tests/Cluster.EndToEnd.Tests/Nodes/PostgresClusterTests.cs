namespace Cluster.EndToEnd.Tests.Nodes;

[Collection(nameof(Workload))]
public sealed class PostgresClusterTests(Workload workload) : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [SkippableFact]
    public void CoreNodesFindEachOtherAndOutliveTheDatabaseAndTheirFounder()
    {
        using var postgres = new Postgres();
        using var founder = NodeProcess.Core(_folder["founder"], "--database", postgres.Url, "--model", workload.Model);
        founder.Run("model", "list").Succeeded();
        using var second = NodeProcess.Core(
            _folder["second"],
            "--database",
            postgres.ConnectionString,
            "--role",
            "core"
        );
        using var third = NodeProcess.Core(_folder["third"], "--database", postgres.Url, "--join", founder.Address);
        third.Until(() =>
            third
                .Get("status")
                .GetProperty("members")
                .EnumerateArray()
                .Count(member => member.GetProperty("status").GetString() == "up") == 3
        );

        using var client = new Background(
            "translate",
            "--model",
            "toy",
            "--input",
            workload.Bulk,
            "--output",
            _folder["out"],
            "--cluster",
            second.Url
        );
        client.Until(() => second.TasksDone(founder.Address) > 0);
        founder.Kill();
        postgres.Restart();

        client.Finish().Succeeded();
        Assert.Equal(workload.Translated, File.ReadAllText(_folder["out"]));
        Assert.DoesNotContain(Postgres.Password, founder.Error + second.Error + third.Error, StringComparison.Ordinal);
        Assert.False(File.Exists(_folder["third/mtc.db"]));
    }

    [SkippableFact]
    public void ACoreNodeOnAnotherDatabaseIsRefused()
    {
        using var postgres = new Postgres();
        using var sqlite = NodeProcess.Core(_folder["sqlite"]);
        using var stranger = NodeProcess.Core(
            _folder["stranger"],
            "--database",
            postgres.Url,
            "--join",
            sqlite.Address
        );

        Outcome refused = stranger.Finish();
        Assert.Equal(1, refused.Status);
        Assert.Contains("the same PostgreSQL", refused.Error, StringComparison.Ordinal);
    }
}
