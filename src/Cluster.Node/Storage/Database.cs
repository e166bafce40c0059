using System.Data.Common;
using Akka.Actor.Setup;
using Akka.Persistence.Sql.Config;
using Cluster.Engine;
using LinqToDB;
using LinqToDB.DataProvider;

namespace Cluster.Node.Storage;

/// <summary>
/// The one database that holds a cluster's whole state. Akka keeps the entities' events and snapshots in the tables
/// <c>journal</c> and <c>snapshot</c>. Beside them are ours: <c>mtc_chunks</c> for the <see cref="ChunkStore"/>,
/// <c>mtc_uses</c> for the <see cref="UseTable"/>, and <c>mtc_settings</c> for the database's id and format.
/// </summary>
internal abstract class Database : IDisposable
{
    // The version of our tables. A node refuses a database that has another.
    private const string Format = "1";

    /// <summary>Tells this database from any other, so that core nodes can check that they share one.</summary>
    public string Id { get; private set; } = "";

    /// <summary>Names the database for users, without its password.</summary>
    public abstract string Description { get; }

    /// <summary>Gives the journal our connections, which also keeps the password out of Akka's configuration.</summary>
    public Setup JournalSetup =>
        new DataOptionsSetup(
            new DataOptions().UseConnectionFactory(Provider, _ => Connect()).UseProvider(Provider.Name)
        );

    protected abstract IDataProvider Provider { get; }

    public abstract void Dispose();

    /// <summary>
    /// Runs <paramref name="work"/> on a pooled connection. It leaves the caller's thread first, because SQLite's
    /// asynchronous methods block, and the caller may be an actor.
    /// </summary>
    public Task<T> UseAsync<T>(Func<DbConnection, Task<T>> work) =>
        Task.Run(async () =>
        {
            await using DbConnection connection = Connect();
            await connection.OpenAsync();
            return await work(connection);
        });

    /// <summary>Runs one statement on a pooled connection. See <see cref="Sql"/> for its parameters.</summary>
    public Task<int> ExecuteAsync(string sql, params object[] values) =>
        UseAsync(connection => connection.ExecuteAsync(sql, values));

    /// <summary>Runs one query on a pooled connection. See <see cref="Sql"/> for its parameters.</summary>
    public Task<List<T>> QueryAsync<T>(Func<DbDataReader, T> readRow, string sql, params object[] values) =>
        UseAsync(connection => connection.QueryAsync(readRow, sql, values));

    /// <summary>A connection that is not open yet.</summary>
    protected abstract DbConnection Connect();

    /// <summary>Makes our tables if they are new, reads <see cref="Id"/>, and checks the format.</summary>
    /// <param name="prelude">Statements that run first, in the same transaction.</param>
    /// <param name="blobType">What this database calls a column of bytes.</param>
    protected async Task PrepareAsync(string prelude, string blobType)
    {
        string storedFormat = await UseAsync(async connection =>
        {
            await using DbTransaction transaction = await connection.BeginTransactionAsync();
            await CreateTablesAsync(connection, prelude, blobType);
            Id = await ReadSettingAsync(connection, "id");
            string format = await ReadSettingAsync(connection, "format");
            await transaction.CommitAsync();
            return format;
        });
        if (storedFormat != Format)
        {
            throw new MtcException(
                $"{Description} has storage format {storedFormat}, and this mtc reads format {Format}. Upgrade mtc."
            );
        }
    }

    private static async Task CreateTablesAsync(DbConnection connection, string prelude, string blobType)
    {
        await connection.ExecuteAsync(
            $"""
            {prelude}
            CREATE TABLE IF NOT EXISTS mtc_settings (name TEXT PRIMARY KEY, value TEXT NOT NULL);
            CREATE TABLE IF NOT EXISTS mtc_uses (hash TEXT PRIMARY KEY, used BIGINT NOT NULL);
            CREATE TABLE IF NOT EXISTS mtc_chunks (
              owner TEXT NOT NULL, name TEXT NOT NULL, position INTEGER NOT NULL,
              last BOOLEAN NOT NULL, data {blobType} NOT NULL,
              PRIMARY KEY (owner, name, position));
            """
        );

        // A database that has these settings keeps them.
        await connection.ExecuteAsync(
            "INSERT INTO mtc_settings VALUES ('format', @p0), ('id', @p1) ON CONFLICT DO NOTHING",
            Format,
            Guid.NewGuid().ToString("N")
        );
    }

    private static async Task<string> ReadSettingAsync(DbConnection connection, string name)
    {
        const string Query = "SELECT value FROM mtc_settings WHERE name = @p0";
        List<string> values = await connection.QueryAsync(row => row.GetString(0), Query, name);
        return values[0];
    }
}
