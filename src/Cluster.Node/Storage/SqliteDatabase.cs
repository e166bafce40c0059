using System.Data;
using System.Data.Common;
using Cluster.Engine;
using LinqToDB.DataProvider;
using LinqToDB.DataProvider.SQLite;
using Microsoft.Data.Sqlite;

namespace Cluster.Node.Storage;

/// <summary>
/// The database of a cluster with one core node: the file <c>mtc.db</c> in that node's data folder. The folder is
/// locked while the database is open, so a second core node is refused.
/// </summary>
internal sealed class SqliteDatabase : Database
{
    private const int BusyTimeoutMilliseconds = 30_000;

    private readonly FileStream _folderLock;

    private SqliteDatabase(string path, FileStream folderLock)
    {
        _folderLock = folderLock;
        Description = $"SQLite in {path}";
        ConnectionString = new SqliteConnectionStringBuilder { DataSource = Path.GetFullPath(path) }.ToString();
    }

    public override string Description { get; }

    protected override IDataProvider Provider => SQLiteTools.GetDataProvider(SQLiteProvider.Microsoft);

    private string ConnectionString { get; }

    public static async Task<Database> OpenAsync(string folder)
    {
        Directory.CreateDirectory(folder);
        var database = new SqliteDatabase(Path.Combine(folder, "mtc.db"), LockFolder(folder));
        try
        {
            // Large pages suit rows of chunks, and with a write-ahead log readers do not wait for the writer.
            await database.ExecuteAsync("PRAGMA page_size = 16384; PRAGMA journal_mode = WAL;");
            await database.PrepareAsync(prelude: "", blobType: "BLOB");
            return database;
        }
        catch (DbException e)
        {
            database.Dispose();
            throw new MtcException(
                $"Cannot open {database.Description}: {e.Message} "
                    + "Check the free space, or move a damaged file away to start afresh.",
                e
            );
        }
    }

    public override void Dispose()
    {
        using var connection = new SqliteConnection(ConnectionString);
        SqliteConnection.ClearPool(connection);
        _folderLock.Dispose();
    }

    protected override DbConnection Connect()
    {
        var connection = new SqliteConnection(ConnectionString);
        connection.StateChange += (_, change) =>
        {
            if (change.CurrentState == ConnectionState.Open)
            {
                // SQLite's own waiting retries soon. The provider's sleeps for 150 ms whenever two writers meet.
                SQLitePCL.raw.sqlite3_busy_timeout(connection.Handle, BusyTimeoutMilliseconds);
            }
        };
        return connection;
    }

    private static FileStream LockFolder(string folder)
    {
        string path = Path.Combine(folder, "mtc.lock");
        try
        {
            return new FileStream(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
        }
        catch (IOException e) when (File.Exists(path))
        {
            throw new MtcException(
                $"Another core node is using the SQLite database in {folder}. "
                    + "Add a worker with `--role worker --join HOST:PORT`, "
                    + "or give every core node the same PostgreSQL `--database`.",
                e
            );
        }
    }
}
