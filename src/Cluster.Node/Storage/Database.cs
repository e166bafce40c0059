using System.Data.Common;
using Akka.Actor.Setup;
using Akka.Persistence.Sql.Config;
using Cluster.Engine;
using LinqToDB;
using LinqToDB.DataProvider;

namespace Cluster.Node.Storage;

/// <summary>The one database that holds the journal, the snapshots and the chunks of everything large.</summary>
internal abstract class Database : IDisposable
{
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

    /// <summary>Runs <paramref name="work"/> on a pooled connection, off the caller's thread because SQLite only pretends to be asynchronous.</summary>
    public Task<T> UseAsync<T>(Func<DbConnection, Task<T>> work) =>
        Task.Run(async () =>
        {
            await using DbConnection connection = Connect();
            await connection.OpenAsync();
            return await work(connection);
        });

    /// <summary>A connection that is not open yet.</summary>
    protected abstract DbConnection Connect();

    /// <summary>Makes our tables if they are new. <paramref name="prelude"/> runs first, in the same transaction.</summary>
    protected async Task PrepareAsync(string prelude, string blobType)
    {
        string format = await UseAsync(async connection =>
        {
            await using DbTransaction transaction = await connection.BeginTransactionAsync();
            await connection.ExecuteAsync(
                $"""
                {prelude}
                CREATE TABLE IF NOT EXISTS mtc_settings (name TEXT PRIMARY KEY, value TEXT NOT NULL);
                CREATE TABLE IF NOT EXISTS mtc_uses (hash TEXT PRIMARY KEY, used BIGINT NOT NULL);
                CREATE TABLE IF NOT EXISTS mtc_chunks (
                  owner TEXT NOT NULL, name TEXT NOT NULL, position INTEGER NOT NULL, last BOOLEAN NOT NULL, data {blobType} NOT NULL,
                  PRIMARY KEY (owner, name, position));
                """
            );
            await connection.ExecuteAsync(
                "INSERT INTO mtc_settings VALUES ('format', @p0), ('id', @p1) ON CONFLICT DO NOTHING",
                Format,
                Guid.NewGuid().ToString("N")
            );
            Task<List<string>> Setting(string name) =>
                connection.QueryAsync(row => row.GetString(0), "SELECT value FROM mtc_settings WHERE name = @p0", name);
            Id = (await Setting("id"))[0];
            string stored = (await Setting("format"))[0];
            await transaction.CommitAsync();
            return stored;
        });
        if (format != Format)
        {
            throw new MtcException(
                $"{Description} has storage format {format}, and this mtc reads format {Format}. Upgrade mtc."
            );
        }
    }
}
