using System.Data.Common;

namespace Cluster.Node.Storage;

/// <summary>
/// The table <c>mtc_uses</c>, which says when each job and part was last used, by its hash and in Unix seconds. What
/// has not been used for the retention is purged.
/// </summary>
/// <remarks>
/// The table also keeps a purge from racing with a new use. Whoever is about to rely on a job or a part notes that
/// first, and a purge locks the same row. So either the purge sees the note and is refused, or it is over before the
/// user looks, who then finds the thing missing and stores it again.
/// </remarks>
internal sealed class UseTable(Database database)
{
    private const int NotesPerStatement = 100;

    /// <summary>Notes that these jobs and parts are being used now.</summary>
    public Task NoteAsync(params IEnumerable<string> hashes) =>
        NoteAsync(hashes, DateTimeOffset.UtcNow.ToUnixTimeSeconds());

    /// <summary>Notes a use at a given time, unless a later one is known.</summary>
    public async Task NoteAsync(IEnumerable<string> hashes, long now)
    {
        const string KeepLatest =
            "ON CONFLICT (hash) DO UPDATE SET used = excluded.used WHERE mtc_uses.used < excluded.used";

        // Every caller locks rows in the same order, so two cannot deadlock.
        IEnumerable<string> sorted = hashes.Distinct().Order(StringComparer.Ordinal);
        foreach (string[] batch in sorted.Chunk(NotesPerStatement))
        {
            object[][] rows = Array.ConvertAll(batch, hash => new object[] { hash, now });
            await database.UseAsync(connection => connection.InsertAsync("mtc_uses", rows, KeepLatest));
        }
    }

    /// <summary>
    /// Returns the entity ids of the stored jobs and parts that were last used <paramref name="before"/> a time. It
    /// also tidies the table: what is stored but has no note gets one of <paramref name="now"/>, and old notes of what
    /// is no longer stored are deleted.
    /// </summary>
    public async Task<List<string>> UnusedAsync(long before, long now)
    {
        ILookup<string, string> storedByHash = await ReadStoredEntitiesAsync();
        Dictionary<string, long> lastUses = await ReadLastUsesAsync();
        IEnumerable<string> storedHashes = storedByHash.Select(entities => entities.Key);
        await NoteAsync(storedHashes.Except(lastUses.Keys), now);

        List<string> unused = [];
        foreach (string hash in lastUses.Keys.Where(hash => lastUses[hash] < before))
        {
            if (storedByHash.Contains(hash))
            {
                unused.AddRange(storedByHash[hash]);
            }
            else
            {
                await database.ExecuteAsync("DELETE FROM mtc_uses WHERE hash = @p0 AND used < @p1", hash, before);
            }
        }

        return unused;
    }

    /// <summary>
    /// Deletes an entity's chunks, events and snapshots together, and returns true, if it was last used
    /// <paramref name="before"/> a time. Only the entity itself may call this, so that it writes nothing meanwhile.
    /// </summary>
    public Task<bool> PurgeAsync(string owner, long before) =>
        database.UseAsync(async connection =>
        {
            // The update changes nothing. It locks the row until the commit, in a way that both databases have.
            const string LockIfUnused = "UPDATE mtc_uses SET used = used WHERE hash = @p0 AND used < @p1";
            const string DeleteEverything = """
                DELETE FROM mtc_chunks WHERE owner = @p0;
                DELETE FROM journal WHERE persistence_id = @p0;
                DELETE FROM snapshot WHERE persistence_id = @p0
                """;

            await using DbTransaction transaction = await connection.BeginTransactionAsync();
            int lockedRows = await connection.ExecuteAsync(LockIfUnused, Entities.HashOf(owner), before);
            if (lockedRows == 0)
            {
                return false;
            }

            await connection.ExecuteAsync(DeleteEverything, owner);
            await transaction.CommitAsync();
            return true;
        });

    /// <summary>The ids of the jobs and parts that have any chunk or event, by their hashes.</summary>
    private async Task<ILookup<string, string>> ReadStoredEntitiesAsync()
    {
        const string Query = "SELECT owner FROM mtc_chunks UNION SELECT persistence_id FROM journal";
        List<string> ids = await database.QueryAsync(row => row.GetString(0), Query);
        return ids.Where(Entities.Expires).ToLookup(Entities.HashOf);
    }

    private async Task<Dictionary<string, long>> ReadLastUsesAsync()
    {
        List<KeyValuePair<string, long>> uses = await database.QueryAsync(
            row => KeyValuePair.Create(row.GetString(0), row.GetInt64(1)),
            "SELECT hash, used FROM mtc_uses"
        );
        return uses.ToDictionary();
    }
}
