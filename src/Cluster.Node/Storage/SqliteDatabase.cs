using System.Data;
using System.Data.Common;
using Cluster.Engine;
using LinqToDB.DataProvider;
using LinqToDB.DataProvider.SQLite;
using Microsoft.Data.Sqlite;

namespace Cluster.Node.Storage;

/// <summary>The database of a cluster with one core node: a file in its data folder, which it locks.</summary>
internal sealed class SqliteDatabase : Database
{
    private readonly FileStream _lock;

    private SqliteDatabase(string path, FileStream folderLock)
    {
        _lock = folderLock;
        Description = $"SQLite in {path}";
        ConnectionString = new SqliteConnectionStringBuilder { DataSource = Path.GetFullPath(path) }.ToString();
    }

    public override string Description { get; }

    protected override IDataProvider Provider => SQLiteTools.GetDataProvider(SQLiteProvider.Microsoft);

    private string ConnectionString { get; }

    public static async Task<Database> OpenAsync(string folder)
    {
        Directory.CreateDirectory(folder);
        var database = new SqliteDatabase(Path.Combine(folder, "mtc.db"), Lock(folder));
        try
        {
            await database.UseAsync(connection =>
                connection.ExecuteAsync("PRAGMA page_size = 16384; PRAGMA journal_mode = WAL;")
            );
            await database.PrepareAsync("", "BLOB");
            return database;
        }
        catch (DbException e)
        {
            database.Dispose();
            throw new MtcException(
                $"Cannot open {database.Description}: {e.Message} Check the free space, or move a damaged file away to start afresh.",
                e
            );
        }
    }

    public override void Dispose()
    {
        using var connection = new SqliteConnection(ConnectionString);
        SqliteConnection.ClearPool(connection);
        _lock.Dispose();
    }

    protected override DbConnection Connect()
    {
        var connection = new SqliteConnection(ConnectionString);
        connection.StateChange += (_, change) =>
        {
            if (change.CurrentState == ConnectionState.Open)
            {
                // Otherwise the provider sleeps for 150 ms whenever two writers meet.
                SQLitePCL.raw.sqlite3_busy_timeout(connection.Handle, 30_000);
            }
        };
        return connection;
    }

    private static FileStream Lock(string folder)
    {
        string path = Path.Combine(folder, "mtc.lock");
        try
        {
            return new FileStream(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
        }
        catch (IOException e) when (File.Exists(path))
        {
            throw new MtcException(
                $"Another core node is using the SQLite database in {folder}. Add a worker with `--role worker --join HOST:PORT`, or give every core node the same PostgreSQL `--database`.",
                e
            );
        }
    }
}
