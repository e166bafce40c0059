namespace Cluster.EndToEnd.Tests.Nodes;

/// <summary>Several core nodes that share one PostgreSQL database.</summary>
[Collection(nameof(Workload))]
public sealed class PostgresClusterTests(Workload workload) : IDisposable
{
    private readonly TempFolder _folder = new();

    [SkippableFact]
    public void CoreNodesFindEachOtherAndOutliveTheDatabaseAndTheirFounder()
    {
        using var postgres = new Postgres();
        using var founder = StartCore("founder", $"--database {postgres.Url} --model {workload.Model}");
        founder.Run("model list").Succeeded();

        // The second node finds the founder in the database, and the third is told its address.
        using var second = StartCore("second", $"--database {postgres.ConnectionString} --role core");
        using var third = StartCore("third", $"--database {postgres.Url} --join {founder.Address}");
        third.WaitUntil(() => third.Members().Count(member => member.Text("status") == "up") == 3);

        string output = _folder["out"];
        using var client = second.StartClient($"translate --model toy --input {workload.Bulk} --output {output}");
        client.WaitUntil(() => second.TasksDoneBy(founder) > 0);
        founder.Kill();
        postgres.Restart();

        client.WaitForExit().Succeeded();
        Assert.Equal(workload.BulkTranslation, File.ReadAllText(output));
        Assert.DoesNotContain(Postgres.Password, founder.Error + second.Error + third.Error, StringComparison.Ordinal);
        Assert.False(File.Exists(_folder["third/mtc.db"]), "A node on PostgreSQL made an SQLite database too.");
    }

    [SkippableFact]
    public void ACoreNodeOnAnotherDatabaseIsRefused()
    {
        using var postgres = new Postgres();
        using var onSqlite = StartCore("sqlite");

        using var stranger = StartCore("stranger", $"--database {postgres.Url} --join {onSqlite.Address}");
        Outcome refused = stranger.WaitForExit();

        Assert.Equal(ExitStatus.Failure, refused.Status);
        Assert.Contains("the same PostgreSQL", refused.Error, StringComparison.Ordinal);
    }

    public void Dispose() => _folder.Dispose();

    private NodeProcess StartCore(string name, CommandLine? options = null) =>
        NodeProcess.StartCore(_folder[name], options);
}
