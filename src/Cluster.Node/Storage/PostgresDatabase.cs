using System.Data.Common;
using Cluster.Engine;
using LinqToDB.DataProvider;
using LinqToDB.DataProvider.PostgreSQL;
using Npgsql;

namespace Cluster.Node.Storage;

/// <summary>
/// The database of a cluster with any number of core nodes. It also records which of them are alive, so that two
/// clusters never last over one journal, however the nodes were started or cut off from each other and from it.
/// </summary>
internal sealed class PostgresDatabase : Database
{
    // An arbitrary key, held until the end of the transaction.
    private const string Exclusively = "SELECT pg_advisory_xact_lock(7101);";
    private const string Announce = "INSERT INTO mtc_cores SELECT @p0, @p1, now()";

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
            await database.PrepareAsync(
                $"{Exclusively} CREATE TABLE IF NOT EXISTS mtc_cores (address TEXT PRIMARY KEY, membership BIGINT NOT NULL, seen TIMESTAMPTZ NOT NULL);",
                "BYTEA"
            );

            // Compressing model parts would make a push several times slower.
            await database.UseAsync(open =>
                open.ExecuteAsync(
                    """
                    DO $$ BEGIN
                      IF (SELECT attstorage FROM pg_attribute WHERE attrelid = 'mtc_chunks'::regclass AND attname = 'data') <> 'e' THEN
                        ALTER TABLE mtc_chunks ALTER data SET STORAGE EXTERNAL;
                      END IF;
                    END $$
                    """
                )
            );
            return database;
        }
        catch (Exception e) when (e is DbException or System.Net.Sockets.SocketException)
        {
            throw new MtcException(
                $"Cannot use {database.Description}: {e.Message.TrimEnd('.')}. Check --database and that the server is running.",
                e
            );
        }
    }

    /// <summary>Reads an Npgsql connection string or a <c>postgres://</c> URL. An error never repeats the text, which may hold a password.</summary>
    public static NpgsqlConnectionStringBuilder Parse(string connection)
    {
        try
        {
            NpgsqlConnectionStringBuilder settings = connection.Split("://") is ["postgres" or "postgresql", _, ..]
                ? FromUrl(new Uri(connection))
                : new(connection);
            return string.IsNullOrEmpty(settings.Host) ? throw new FormatException() : settings;
        }
        catch (Exception e)
            when (e is ArgumentException or FormatException or KeyNotFoundException or OverflowException)
        {
            throw new MtcException(
                "--database is not a PostgreSQL connection. Write postgres://USER:PASSWORD@HOST:PORT/DATABASE, or Host=…;Username=…;Password=…;Database=…."
            );
        }
    }

    /// <summary>The addresses of the other core nodes that were members in the last day, the most recent first.</summary>
    public Task<List<string>> OtherCoresAsync(string self) =>
        UseAsync(connection =>
            connection.QueryAsync(
                row => row.GetString(0),
                "SELECT address FROM mtc_cores WHERE address <> @p0 AND seen > now() - interval '1 day' ORDER BY seen DESC",
                self
            )
        );

    /// <summary>Grants the right to start a new cluster, unless another core node was a member in the last ten seconds.</summary>
    public Task<bool> TryFoundAsync(string self, long membership) =>
        UseAsync(async connection =>
        {
            await using DbTransaction transaction = await connection.BeginTransactionAsync();

            // A node that is frozen or cut off here must not keep the lock.
            await connection.ExecuteAsync(
                "SET LOCAL idle_in_transaction_session_timeout = '5s'; LOCK TABLE mtc_cores IN EXCLUSIVE MODE"
            );
            await connection.ExecuteAsync(
                "DELETE FROM mtc_cores WHERE address = @p0 OR seen < now() - interval '10 seconds'",
                self
            );
            if ((await connection.QueryAsync(_ => 0, "SELECT 1 FROM mtc_cores")).Count > 0)
            {
                return false;
            }

            await connection.ExecuteAsync(Announce, self, membership);
            await transaction.CommitAsync();
            return true;
        });

    /// <summary>
    /// Records that this core node is a member now. False if none of its cluster's <paramref name="memberships"/> has a
    /// row: they were all out of touch with the database for so long that another cluster was started.
    /// </summary>
    public Task<bool> AnnounceAsync(string self, long membership, long[] memberships) =>
        UseAsync(async connection =>
            await connection.ExecuteAsync(
                $"{Announce} WHERE EXISTS (SELECT FROM mtc_cores WHERE membership = ANY(@p2)) ON CONFLICT (address) DO UPDATE SET membership = @p1, seen = now()",
                self,
                membership,
                memberships
            ) > 0
        );

    public Task WithdrawAsync(long membership) =>
        UseAsync(connection => connection.ExecuteAsync("DELETE FROM mtc_cores WHERE membership = @p0", membership));

    public override void Dispose()
    {
        using var connection = new NpgsqlConnection(ConnectionString);
        NpgsqlConnection.ClearPool(connection);
    }

    protected override DbConnection Connect() => new NpgsqlConnection(ConnectionString);

    private static NpgsqlConnectionStringBuilder FromUrl(Uri url)
    {
        // A password with a bare / or # ends up there, and errors would show it as the database's name.
        string[] user = (url.AbsolutePath + url.Fragment).Contains('@')
            ? throw new FormatException()
            : url.UserInfo.Split(':', 2);
        var settings = new NpgsqlConnectionStringBuilder
        {
            Host = url.IdnHost,
            Port = url.Port > 0 ? url.Port : NpgsqlConnection.DefaultPort,
            Username = Decode(user[0]),
            Password = Decode(user.ElementAtOrDefault(1)),
            Database = Decode(url.AbsolutePath.TrimStart('/')),
        };
        foreach (
            string[] pair in url
                .Query.TrimStart('?')
                .Split('&', StringSplitOptions.RemoveEmptyEntries)
                .Select(pair => pair.Split('=', 2))
        )
        {
            string? value = Decode(pair.ElementAtOrDefault(1));
            (string key, value) = pair[0] switch
            {
                "user" => ("Username", value),
                "dbname" => ("Database", value),
                "connect_timeout" => ("Timeout", value),
                "sslrootcert" => ("Root Certificate", value),
                "sslcert" => ("SSL Certificate", value),
                "sslmode" => ("SSL Mode", value?.Replace("-", "", StringComparison.Ordinal)),
                string other => (other.Replace("_", "", StringComparison.Ordinal), value),
            };
            settings[key] = value;
        }

        return settings;
    }

    private static string? Decode(string? text) => string.IsNullOrEmpty(text) ? null : Uri.UnescapeDataString(text);
}
