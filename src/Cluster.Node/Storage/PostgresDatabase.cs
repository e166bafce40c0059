using System.Data.Common;
using System.Net.Sockets;
using Cluster.Engine;
using LinqToDB.DataProvider;
using LinqToDB.DataProvider.PostgreSQL;
using Npgsql;

namespace Cluster.Node.Storage;

/// <summary>
/// The database of a cluster with any number of core nodes. Beside the usual tables it has <c>mtc_cores</c>, in which
/// each core node that is a member keeps renewing a row. Through that table core nodes find each other, and agree on
/// who may start a cluster. So two clusters never last over one journal, however their nodes were started or cut off.
/// </summary>
/// <remarks>
/// A row has the node's address, the time when it was last renewed, and a membership: a number that is new each time
/// that the node joins.
/// </remarks>
internal sealed class PostgresDatabase : Database
{
    // Nodes that start together take turns to make the tables. The lock's key is arbitrary, and it is held until the
    // end of the transaction.
    private const string LockAndCreateCores = """
        SELECT pg_advisory_xact_lock(7101);
        CREATE TABLE IF NOT EXISTS mtc_cores (
          address TEXT PRIMARY KEY, membership BIGINT NOT NULL, seen TIMESTAMPTZ NOT NULL);
        """;

    // Compressing model parts would make a push several times slower. The storage 'e' is EXTERNAL, which does not
    // compress. Altering a table locks it, so that is done only if it is needed.
    private const string StoreChunksUncompressed = """
        DO $$ BEGIN
          IF (SELECT attstorage FROM pg_attribute WHERE attrelid = 'mtc_chunks'::regclass AND attname = 'data') <> 'e'
          THEN
            ALTER TABLE mtc_chunks ALTER data SET STORAGE EXTERNAL;
          END IF;
        END $$
        """;

    private PostgresDatabase(NpgsqlConnectionStringBuilder settings)
    {
        Description = $"PostgreSQL at {settings.Host}:{settings.Port}/{settings.Database}";
        ConnectionString = settings.ConnectionString;
    }

    public override string Description { get; }

    protected override IDataProvider Provider => PostgreSQLTools.GetDataProvider(PostgreSQLVersion.v15);

    private string ConnectionString { get; }

    public static async Task<Database> OpenAsync(string connection)
    {
        var database = new PostgresDatabase(Parse(connection));
        try
        {
            await database.PrepareAsync(prelude: LockAndCreateCores, blobType: "BYTEA");
            await database.ExecuteAsync(StoreChunksUncompressed);
            return database;
        }
        catch (Exception e) when (e is DbException or SocketException)
        {
            throw new MtcException(
                $"Cannot use {database.Description}: {e.Message.TrimEnd('.')}. "
                    + "Check --database and that the server is running.",
                e
            );
        }
    }

    /// <summary>
    /// Reads an Npgsql connection string or a <c>postgres://</c> URL. An error never repeats the text, and has no inner
    /// exception that might, because the text may hold a password.
    /// </summary>
    public static NpgsqlConnectionStringBuilder Parse(string connection)
    {
        NpgsqlConnectionStringBuilder settings;
        try
        {
            settings = PostgresUrl.IsUrl(connection) ? PostgresUrl.Parse(connection) : new(connection);
        }
        catch (Exception e)
            when (e is ArgumentException or FormatException or KeyNotFoundException or OverflowException)
        {
            throw NotAConnection();
        }

        return string.IsNullOrEmpty(settings.Host) ? throw NotAConnection() : settings;
    }

    /// <summary>The addresses of the other core nodes that were members in the last day, the latest first.</summary>
    public Task<List<string>> OtherCoresAsync(string self)
    {
        const string Query =
            "SELECT address FROM mtc_cores WHERE address <> @p0 AND seen > now() - interval '1 day' ORDER BY seen DESC";
        return QueryAsync(row => row.GetString(0), Query, self);
    }

    /// <summary>
    /// Grants the right to start a new cluster, unless another core node was a member in the last ten seconds. A grant
    /// deletes the old cluster's rows, by which any of its nodes that still lives learns that it was replaced.
    /// </summary>
    public Task<bool> TryFoundClusterAsync(string self, long membership) =>
        UseAsync(async connection =>
        {
            await using DbTransaction transaction = await connection.BeginTransactionAsync();

            // The timeout keeps a node that is frozen or cut off here from holding the lock.
            await connection.ExecuteAsync(
                "SET LOCAL idle_in_transaction_session_timeout = '5s'; LOCK TABLE mtc_cores IN EXCLUSIVE MODE"
            );
            await connection.ExecuteAsync(
                "DELETE FROM mtc_cores WHERE address = @p0 OR seen < now() - interval '10 seconds'",
                self
            );
            List<string> alive = await connection.QueryAsync(row => row.GetString(0), "SELECT address FROM mtc_cores");
            if (alive.Count > 0)
            {
                // Leaving without a commit brings the deleted rows back.
                return false;
            }

            await connection.ExecuteAsync("INSERT INTO mtc_cores SELECT @p0, @p1, now()", self, membership);
            await transaction.CommitAsync();
            return true;
        });

    /// <summary>
    /// Records that this core node is a member now. Returns false, and records nothing, if none of its cluster's
    /// <paramref name="memberships"/> has a row. Then they were all out of touch with the database for so long that
    /// another cluster was started, and this one must give up.
    /// </summary>
    public async Task<bool> AnnounceAsync(string self, long membership, long[] memberships)
    {
        const string RenewUnlessReplaced = """
            INSERT INTO mtc_cores SELECT @p0, @p1, now()
            WHERE EXISTS (SELECT FROM mtc_cores WHERE membership = ANY(@p2))
            ON CONFLICT (address) DO UPDATE SET membership = @p1, seen = now()
            """;
        int renewedRows = await ExecuteAsync(RenewUnlessReplaced, self, membership, memberships);
        return renewedRows > 0;
    }

    /// <summary>Deletes the row of a node that leaves, so that a new cluster need not wait for it to age.</summary>
    public Task WithdrawAsync(long membership) =>
        ExecuteAsync("DELETE FROM mtc_cores WHERE membership = @p0", membership);

    public override void Dispose()
    {
        using var connection = new NpgsqlConnection(ConnectionString);
        NpgsqlConnection.ClearPool(connection);
    }

    protected override DbConnection Connect() => new NpgsqlConnection(ConnectionString);

    private static MtcException NotAConnection() =>
        new(
            "--database is not a PostgreSQL connection. Write postgres://USER:PASSWORD@HOST:PORT/DATABASE, "
                + "or Host=…;Username=…;Password=…;Database=…."
        );
}
