using System.Data.Common;
using Cluster.Messages;
using Google.Protobuf;

namespace Cluster.Node.Storage;

/// <summary>
/// Keeps what is too large for the journal: model parts, and jobs' input and results. A value has an owner, which is an
/// entity's id, and a name. It is stored in the table <c>mtc_chunks</c> as rows of at most
/// <see cref="Limits.ChunkBytes"/>.
/// </summary>
/// <remarks>
/// A value counts only once an event of its owner refers to it. So the value is written first and the event second, and
/// writing the value again after a crash is harmless.
/// </remarks>
internal sealed class ChunkStore(Database database)
{
    // How many rows one statement takes, or one transaction of a file. Few enough that other writers to SQLite wait
    // only briefly, and enough that commits cost little.
    private const int ChunksPerBatch = 32;

    /// <summary>When each job and part was last used.</summary>
    public UseTable Uses { get; } = new(database);

    /// <summary>Replaces a value in one transaction.</summary>
    public Task WriteAsync(string owner, string name, byte[] value) => WriteAsync(owner, [new NamedValue(name, value)]);

    /// <summary>Replaces several values in one transaction.</summary>
    public Task WriteAsync(string owner, IEnumerable<NamedValue> values) =>
        database.UseAsync(async connection =>
        {
            Row[] rows = [.. values.SelectMany(value => CutIntoRows(owner, value))];
            if (rows.Length > ChunksPerBatch)
            {
                await UpsertInTransactionAsync(connection, rows);
            }
            else if (rows.Length > 0)
            {
                // One statement is a transaction by itself, which saves two round trips.
                await UpsertAsync(connection, rows);
            }

            return rows.Length;
        });

    /// <summary>Writes a value of any size in several transactions, and returns the number of its chunks.</summary>
    public Task<int> WriteAsync(string owner, string name, FileStream value) =>
        database.UseAsync(async connection =>
        {
            int chunkCount = Chunks.Count(value.Length);
            byte[] buffer = [];
            foreach (int[] positions in Enumerable.Range(0, chunkCount).Chunk(ChunksPerBatch))
            {
                // A long write keeps noting its use, so that a sweep does not purge its first rows.
                await Uses.NoteAsync(Entities.HashOf(owner));
                await using DbTransaction transaction = await connection.BeginTransactionAsync();
                foreach (int position in positions)
                {
                    Array.Resize(ref buffer, (int)Math.Min(Limits.ChunkBytes, value.Length - value.Position));
                    value.ReadExactly(buffer);
                    var row = new Row(owner, name, position, Last: position == chunkCount - 1, buffer);
                    await UpsertAsync(connection, [row]);
                }

                await transaction.CommitAsync();
            }

            return chunkCount;
        });

    /// <summary>
    /// Reads up to <paramref name="most"/> values from the start of a range of names, in one query. Values of more than
    /// one chunk are left out.
    /// </summary>
    public async Task<Dictionary<string, ByteString>> ReadSmallAsync(
        string owner,
        string firstName,
        string lastName,
        int most
    )
    {
        const string Query = """
            SELECT name, data FROM mtc_chunks
            WHERE owner = @p0 AND name BETWEEN @p1 AND @p2 AND position = 0 AND last
            ORDER BY name LIMIT @p3
            """;
        List<KeyValuePair<string, ByteString>> values = await database.QueryAsync(
            row => KeyValuePair.Create(row.GetString(0), ReadBytes(row, 1)),
            Query,
            owner,
            firstName,
            lastName,
            most
        );
        return values.ToDictionary();
    }

    /// <summary>Reads one chunk of a value.</summary>
    public async Task<Chunk> ReadAsync(string owner, string name, int position)
    {
        const string Query = "SELECT last, data FROM mtc_chunks WHERE owner = @p0 AND name = @p1 AND position = @p2";
        List<Chunk> chunks = await database.QueryAsync(ReadLastAndData, Query, owner, name, position);
        return chunks.SingleOrDefault() ?? throw Missing(owner, name);
    }

    /// <summary>Reads a whole value.</summary>
    public async Task<byte[]> ReadAllAsync(string owner, string name)
    {
        const string Query = "SELECT last, data FROM mtc_chunks WHERE owner = @p0 AND name = @p1 ORDER BY position";
        List<Chunk> chunks = await database.QueryAsync(ReadLastAndData, Query, owner, name);

        // A longer value that this one replaced may have left rows after the last.
        int last = chunks.FindIndex(chunk => chunk.Last);
        if (last < 0)
        {
            throw Missing(owner, name);
        }

        return Chunks.Join(chunks.Take(last + 1).Select(chunk => chunk.Data));
    }

    /// <summary>Deletes all the values of an owner.</summary>
    public Task DeleteAsync(string owner) => database.ExecuteAsync("DELETE FROM mtc_chunks WHERE owner = @p0", owner);

    private static IEnumerable<Row> CutIntoRows(string owner, NamedValue value)
    {
        for (int position = 0; position < Chunks.Count(value.Bytes.Length); position++)
        {
            Chunk chunk = Chunks.Cut(value.Bytes, position);
            yield return new Row(owner, value.Name, position, chunk.Last, chunk.Data.ToByteArray());
        }
    }

    private static async Task UpsertInTransactionAsync(DbConnection connection, Row[] rows)
    {
        await using DbTransaction transaction = await connection.BeginTransactionAsync();
        foreach (Row[] batch in rows.Chunk(ChunksPerBatch))
        {
            await UpsertAsync(connection, batch);
        }

        await transaction.CommitAsync();
    }

    private static Task<int> UpsertAsync(DbConnection connection, Row[] rows) =>
        connection.InsertAsync(
            "mtc_chunks",
            Array.ConvertAll(rows, row => row.ToColumns()),
            "ON CONFLICT (owner, name, position) DO UPDATE SET last = excluded.last, data = excluded.data"
        );

    private static Chunk ReadLastAndData(DbDataReader row) =>
        new() { Last = row.GetBoolean(0), Data = ReadBytes(row, 1) };

    private static ByteString ReadBytes(DbDataReader row, int column) =>
        UnsafeByteOperations.UnsafeWrap((byte[])row.GetValue(column));

    private static RefusedException Missing(string owner, string name) =>
        new(
            RefusalKind.NotFound,
            $"The database has no '{name}' for {owner}. "
                + "Restore it from a backup, or remove that job or model and start again."
        );

    /// <summary>A row of <c>mtc_chunks</c>.</summary>
    private sealed record Row(string Owner, string Name, int Position, bool Last, byte[] Data)
    {
        public object[] ToColumns() => [Owner, Name, Position, Last, Data];
    }
}
