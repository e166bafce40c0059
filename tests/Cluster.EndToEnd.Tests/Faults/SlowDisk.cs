using Npgsql;

namespace Cluster.EndToEnd.Tests.Faults;

/// <summary>Where a task stands in its job. A translation has one stage, and counts lines.</summary>
internal readonly record struct Place(int Stage, long First);

/// <summary>
/// Makes the database take two seconds to store a result, so that jobs of a second's decoding outlast any fault at no
/// cost in processor time. It also shows how far a job has come, and on which node, while the cluster is down.
/// </summary>
internal sealed class SlowDisk(string connection) : IDisposable
{
    private readonly NpgsqlDataSource _database = NpgsqlDataSource.Create($"{connection};Pooling=false");
    private NpgsqlConnection? _open;

    public void Install() =>
        Run(
            """
            CREATE TABLE hurried (owner TEXT PRIMARY KEY, stage INT, first BIGINT);
            CREATE TABLE stored (id SERIAL, owner TEXT, stage INT, first BIGINT, node TEXT);
            CREATE INDEX ON stored (owner);
            CREATE FUNCTION slowly() RETURNS trigger AS $$
            DECLARE s INT := split_part(NEW.name, '/', 2); f BIGINT := split_part(NEW.name, '/', 3);
            BEGIN
              WHILE clock_timestamp() < now() + interval '2 s' AND NOT EXISTS (SELECT FROM hurried WHERE owner = NEW.owner AND (s, f) <= (stage, first)) LOOP
                PERFORM pg_sleep(0.25);
              END LOOP;
              INSERT INTO stored (owner, stage, first, node) VALUES (NEW.owner, s, f, current_setting('application_name'));
              RETURN NEW;
            END $$ LANGUAGE plpgsql;
            CREATE TRIGGER slowly BEFORE INSERT ON mtc_chunks FOR EACH ROW WHEN (NEW.name LIKE 'result/%') EXECUTE FUNCTION slowly();
            """
        );

    /// <summary>Lets the results up to a place be stored at full speed.</summary>
    public void Hurry(string job, Place upTo) =>
        Run(
            $"INSERT INTO hurried VALUES ('job-{job}', {upTo.Stage}, {upTo.First}) ON CONFLICT (owner) DO UPDATE SET stage = excluded.stage, first = excluded.first"
        );

    /// <summary>The furthest result that is stored, if any is.</summary>
    public Place? Furthest(string job) =>
        Run($"SELECT ARRAY[stage, first] FROM stored WHERE owner = 'job-{job}' ORDER BY stage DESC, first DESC LIMIT 1")
            is long[] place
            ? new Place((int)place[0], place[1])
            : null;

    /// <summary>The node that stored the latest result, which is where the job's coordinator ran.</summary>
    public string CoordinatorOf(string job) =>
        (string)Run($"SELECT node FROM stored WHERE owner = 'job-{job}' ORDER BY id DESC LIMIT 1")!;

    public bool HasEnded(string job) =>
        Run($"SELECT 1 FROM journal WHERE persistence_id = 'job-{job}' AND manifest = 'PhaseChanged'") is not null;

    /// <summary>Drops the connection, which a restart of the database breaks.</summary>
    public void Disconnect()
    {
        _open?.Dispose();
        _open = null;
    }

    public void Dispose()
    {
        Disconnect();
        _database.Dispose();
    }

    private object? Run(string sql)
    {
        using var command = new NpgsqlCommand(sql, _open ??= _database.OpenConnection());
        return command.ExecuteScalar();
    }
}
