using System.Data.Common;
using Cluster.Messages;
using Google.Protobuf;

namespace Cluster.Node.Storage;

/// <summary>
/// Large values, as rows of at most <see cref="Limits.ChunkBytes"/>. A value belongs to one entity, and counts only
/// once an event of that entity refers to it. So it is written first, and writing it again after a crash is harmless.
/// </summary>
internal sealed class ChunkStore(Database database)
{
    // Few enough that other writers to SQLite wait only briefly, and enough that commits cost little.
    private const int ChunksPerCommit = 32;

    /// <summary>When each job and part was last used.</summary>
    public UseTable Uses { get; } = new(database);

    /// <summary>Replaces a value in one transaction.</summary>
    public Task WriteAsync(string owner, string name, byte[] value) => WriteAsync(owner, [(name, value)]);

    /// <summary>Replaces several values in one transaction.</summary>
    public Task WriteAsync(string owner, IEnumerable<(string Name, ReadOnlyMemory<byte> Value)> values) =>
        database.UseAsync(async connection =>
        {
            object[][] rows =
            [
                .. values.SelectMany(value =>
                    Enumerable
                        .Range(0, Chunks.Count(value.Value.Length))
                        .Select(position =>
                        {
                            Chunk chunk = Chunks.Cut(value.Value, position);
                            return new object[] { owner, value.Name, position, chunk.Last, chunk.Data.ToByteArray() };
                        })
                ),
            ];

            // One statement is a transaction by itself, and saves two round trips.
            await using DbTransaction? transaction =
                rows.Length > ChunksPerCommit ? await connection.BeginTransactionAsync() : null;
            foreach (object[][] some in rows.Chunk(ChunksPerCommit))
            {
                await UpsertAsync(connection, some);
            }

            await (transaction?.CommitAsync() ?? Task.CompletedTask);
            return rows.Length;
        });

    /// <summary>Writes a value of any size in several transactions, and returns the number of its chunks.</summary>
    public Task<int> WriteAsync(string owner, string name, FileStream value) =>
        database.UseAsync(async connection =>
        {
            int count = Chunks.Count(value.Length);
            byte[] buffer = [];
            for (int position = 0; position < count; )
            {
                await Uses.NoteAsync(Entities.HashOf(owner));
                await using DbTransaction transaction = await connection.BeginTransactionAsync();
                for (int written = 0; written < ChunksPerCommit && position < count; written++, position++)
                {
                    Array.Resize(ref buffer, (int)Math.Min(Limits.ChunkBytes, value.Length - value.Position));
                    value.ReadExactly(buffer);
                    await UpsertAsync(
                        connection,
                        [
                            [owner, name, position, position == count - 1, buffer],
                        ]
                    );
                }

                await transaction.CommitAsync();
            }

            return count;
        });

    /// <summary>The first few values in a range of names, leaving out those of several chunks.</summary>
    public async Task<Dictionary<string, ByteString>> ReadSmallAsync(
        string owner,
        string firstName,
        string lastName,
        int most
    ) =>
        (
            await database.UseAsync(connection =>
                connection.QueryAsync(
                    row => (row.GetString(2), ReadChunk(row).Data),
                    "SELECT last, data, name FROM mtc_chunks WHERE owner = @p0 AND name BETWEEN @p1 AND @p2 AND position = 0 AND last ORDER BY name LIMIT @p3",
                    owner,
                    firstName,
                    lastName,
                    most
                )
            )
        ).ToDictionary();

    public async Task<Chunk> ReadAsync(string owner, string name, int position)
    {
        List<Chunk> rows = await database.UseAsync(connection =>
            connection.QueryAsync(
                ReadChunk,
                "SELECT last, data FROM mtc_chunks WHERE owner = @p0 AND name = @p1 AND position = @p2",
                owner,
                name,
                position
            )
        );
        return rows is [Chunk chunk] ? chunk : throw Missing(owner, name);
    }

    public async Task<byte[]> ReadAllAsync(string owner, string name)
    {
        List<Chunk> rows = await database.UseAsync(connection =>
            connection.QueryAsync(
                ReadChunk,
                "SELECT last, data FROM mtc_chunks WHERE owner = @p0 AND name = @p1 ORDER BY position",
                owner,
                name
            )
        );

        // A longer value that this one replaced may have left rows after the last.
        int count = rows.FindIndex(chunk => chunk.Last) + 1;
        return count > 0 ? Chunks.Join(rows.Take(count).Select(chunk => chunk.Data)) : throw Missing(owner, name);
    }

    public Task DeleteAsync(string owner) =>
        database.UseAsync(connection => connection.ExecuteAsync("DELETE FROM mtc_chunks WHERE owner = @p0", owner));

    private static Chunk ReadChunk(DbDataReader row) =>
        new() { Last = row.GetBoolean(0), Data = UnsafeByteOperations.UnsafeWrap((byte[])row.GetValue(1)) };

    private static RefusedException Missing(string owner, string name) =>
        new(
            RefusalKind.NotFound,
            $"The database has no '{name}' for {owner}. Restore it from a backup, or remove that job or model and start again."
        );

    private static Task<int> UpsertAsync(DbConnection connection, object[][] rows) =>
        connection.ExecuteAsync(
            $"INSERT INTO mtc_chunks VALUES {Sql.Rows(rows)} ON CONFLICT (owner, name, position) DO UPDATE SET last = excluded.last, data = excluded.data",
            [.. rows.SelectMany(row => row)]
        );
}
