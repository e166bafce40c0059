using System.Data.Common;

namespace Cluster.Node.Storage;

/// <summary>
/// When each job and part was last used, by its hash and in Unix seconds. Whoever is about to rely on one notes that
/// first, and a purge locks the same row. So either the purge is refused, or it is over before the user looks.
/// </summary>
internal sealed class UseTable(Database database)
{
    private const string Owners = "SELECT owner FROM mtc_chunks UNION SELECT persistence_id FROM journal";

    public Task NoteAsync(params IEnumerable<string> hashes) =>
        NoteAsync(hashes, DateTimeOffset.UtcNow.ToUnixTimeSeconds());

    /// <summary>The hashes are sorted so that two callers cannot deadlock.</summary>
    public async Task NoteAsync(IEnumerable<string> hashes, long now)
    {
        foreach (
            object[][] rows in hashes
                .Distinct()
                .Order(StringComparer.Ordinal)
                .Select(hash => new object[] { hash, now })
                .Chunk(100)
        )
        {
            await database.UseAsync(connection =>
                connection.ExecuteAsync(
                    $"INSERT INTO mtc_uses VALUES {Sql.Rows(rows)} ON CONFLICT (hash) DO UPDATE SET used = excluded.used WHERE mtc_uses.used < excluded.used",
                    [.. rows.SelectMany(row => row)]
                )
            );
        }
    }

    /// <summary>The stored jobs and parts that were last used before a time. One with no note counts as used now, and old notes of nothing are dropped.</summary>
    public async Task<List<string>> UnusedAsync(long before, long now)
    {
        ILookup<string, string> owners = (
            await database.UseAsync(connection => connection.QueryAsync(row => row.GetString(0), Owners))
        )
            .Where(Entities.Expires)
            .ToLookup(Entities.HashOf);
        Dictionary<string, long> uses = (
            await database.UseAsync(connection =>
                connection.QueryAsync(row => (row.GetString(0), row.GetInt64(1)), "SELECT hash, used FROM mtc_uses")
            )
        ).ToDictionary();
        await NoteAsync(owners.Select(same => same.Key).Except(uses.Keys), now);
        string[] old = [.. uses.Keys.Where(hash => uses[hash] < before)];
        foreach (string hash in old.Where(hash => !owners.Contains(hash)))
        {
            await database.UseAsync(connection =>
                connection.ExecuteAsync("DELETE FROM mtc_uses WHERE hash = @p0 AND used < @p1", hash, before)
            );
        }

        return [.. old.SelectMany(hash => owners[hash])];
    }

    /// <summary>Deletes an entity's chunks, events and snapshots together, unless it was used since a time. Only the entity itself may call this.</summary>
    public Task<bool> PurgeAsync(string owner, long before) =>
        database.UseAsync(async connection =>
        {
            await using DbTransaction transaction = await connection.BeginTransactionAsync();
            if (
                await connection.ExecuteAsync(
                    "UPDATE mtc_uses SET used = used WHERE hash = @p0 AND used < @p1",
                    Entities.HashOf(owner),
                    before
                ) == 0
            )
            {
                return false;
            }

            await connection.ExecuteAsync(
                "DELETE FROM mtc_chunks WHERE owner = @p0; DELETE FROM journal WHERE persistence_id = @p0; DELETE FROM snapshot WHERE persistence_id = @p0",
                owner
            );
            await transaction.CommitAsync();
            return true;
        });
}
