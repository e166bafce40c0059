using Npgsql;

namespace Cluster.EndToEnd.Tests.Faults;

/// <summary>
/// A trigger that makes the cluster's database take two seconds to store a task's result. With it, a job that needs a
/// second of decoding outlasts any fault at no cost in processor time. A test moves a job on by hurrying it, which
/// lifts the delay up to some task. The trigger also records each result, which shows how far a job has come, and on
/// which node, even while the cluster is down.
/// </summary>
internal sealed class SlowDisk(string connectionString) : IDisposable
{
    private const string Schema = """
        -- For each job, the last position whose result is stored without delay.
        CREATE TABLE hurried (owner TEXT PRIMARY KEY, stage INT, first BIGINT);

        -- Each result that has been stored, and the node that stored it.
        CREATE TABLE stored (id SERIAL, owner TEXT, stage INT, first BIGINT, node TEXT);
        CREATE INDEX ON stored (owner);

        CREATE FUNCTION store_slowly() RETURNS trigger AS $$
        DECLARE
          -- A result is named result/STAGE/FIRST.
          task_stage INT := split_part(NEW.name, '/', 2);
          task_first BIGINT := split_part(NEW.name, '/', 3);
        BEGIN
          -- now() is when the transaction began, so results that are stored together share one delay.
          WHILE clock_timestamp() < now() + interval '2 s'
            AND NOT EXISTS (SELECT FROM hurried WHERE owner = NEW.owner AND (task_stage, task_first) <= (stage, first))
          LOOP
            PERFORM pg_sleep(0.25);
          END LOOP;
          INSERT INTO stored (owner, stage, first, node)
            VALUES (NEW.owner, task_stage, task_first, current_setting('application_name'));
          RETURN NEW;
        END $$ LANGUAGE plpgsql;

        CREATE TRIGGER store_slowly BEFORE INSERT ON mtc_chunks
          FOR EACH ROW WHEN (NEW.name LIKE 'result/%') EXECUTE FUNCTION store_slowly();
        """;

    private readonly NpgsqlDataSource _database = NpgsqlDataSource.Create($"{connectionString};Pooling=false");
    private NpgsqlConnection? _connection;

    /// <summary>Adds the trigger. The nodes must have made their tables.</summary>
    public void Install() => Execute(Schema);

    /// <summary>Lets a job's results up to a position be stored at full speed.</summary>
    public void Hurry(string job, TaskPosition upTo) =>
        Execute(
            $"""
            INSERT INTO hurried VALUES ('job-{job}', {upTo.Stage}, {upTo.First})
            ON CONFLICT (owner) DO UPDATE SET stage = excluded.stage, first = excluded.first
            """
        );

    /// <summary>The position of a job's furthest stored result, or null if it has none.</summary>
    public TaskPosition? FurthestResult(string job)
    {
        object? found = Execute(
            $"SELECT ARRAY[stage, first] FROM stored WHERE owner = 'job-{job}' ORDER BY stage DESC, first DESC LIMIT 1"
        );
        return found is long[] and [long stage, long first] ? new TaskPosition((int)stage, first) : null;
    }

    /// <summary>The name of the host that stored a job's latest result, which is where its coordinator ran.</summary>
    public string CoordinatorOf(string job) =>
        (string)Execute($"SELECT node FROM stored WHERE owner = 'job-{job}' ORDER BY id DESC LIMIT 1")!;

    /// <summary>Whether the job's journal says that it has left the phase in which it runs.</summary>
    public bool HasEnded(string job) =>
        Execute($"SELECT 1 FROM journal WHERE persistence_id = 'job-{job}' AND manifest = 'PhaseChanged'") is not null;

    /// <summary>Drops the connection, which a restart of the database would break. The next query opens one.</summary>
    public void Disconnect()
    {
        _connection?.Dispose();
        _connection = null;
    }

    public void Dispose()
    {
        Disconnect();
        _database.Dispose();
    }

    /// <summary>Returns the first column of the first row, or null if there is no row.</summary>
    private object? Execute(string sql)
    {
        _connection ??= _database.OpenConnection();
        using var command = new NpgsqlCommand(sql, _connection);
        return command.ExecuteScalar();
    }
}
