using System.Runtime.InteropServices;
using Cluster.Engine.PartFiles;
using Cluster.Engine.Work.Memory;

namespace Cluster.Engine.Models.Lexicons;

/// <summary>
/// Streams entries into a <see cref="PhraseTable"/> file, and keeps only their index in memory until it is finished.
/// Each source phrase may come only once.
/// </summary>
internal sealed class PhraseTableWriter(string path, ScoreLayout layout, IBlockArea? area = null) : IDisposable
{
    private readonly PartWriter _part = new(path, PhraseTable.Format);
    private readonly PhraseIndexBuilder _index = new(area);

    // Many pairs have the same reordering scores, so each distinct set is stored once, and records have its index.
    private readonly Dictionary<ReorderingScores, int> _reorderingIndexes = [];

    // A record is encoded here first, because its length goes before it.
    private readonly List<byte> _record = [];

    // Bytes of entries that have not gone to the file yet. They start with the padding before the first entry.
    private readonly List<byte> _pending = [.. new byte[PhraseTable.FirstEntry]];
    private int _maxSourceLength = 1;

    /// <summary>The number of translations that batches have added.</summary>
    public long PairCount { get; private set; }

    /// <summary>Writes a whole table from one batch.</summary>
    public static void Write(string path, ScoreLayout layout, PhraseBatch batch)
    {
        using var writer = new PhraseTableWriter(path, layout);
        writer.Add(batch);
        writer.Finish();
    }

    public void Add(PhraseBatch batch)
    {
        long flushedBytes = _part.SectionLength;
        for (int entry = 0; entry < batch.Count; entry++)
        {
            ReadOnlySpan<int> source = batch.Source(entry);
            ReadOnlySpan<PhraseBatch.Translation> translations = batch.Translations(entry);
            _index.Add(PhraseHash.Of(source), flushedBytes + _pending.Count);
            _maxSourceLength = Math.Max(_maxSourceLength, source.Length);
            Varint.WriteList(_pending, source);
            Varint.Write(_pending, translations.Length);
            foreach (ref readonly PhraseBatch.Translation translation in translations)
            {
                AddRecord(batch, translation);
            }
        }

        Flush();
    }

    /// <summary>Adds an entry of another table as it is. It keeps that table's indexes of reordering scores.</summary>
    public void Copy(ulong hash, ReadOnlySpan<byte> entry)
    {
        _index.Add(hash, _part.SectionLength + _pending.Count);
        _pending.AddRange(entry);
        Flush();
    }

    /// <summary>Completes a table that was made from batches.</summary>
    public void Finish()
    {
        var reorderings = new ReorderingScores[_reorderingIndexes.Count];
        foreach ((ReorderingScores scores, int index) in _reorderingIndexes)
        {
            reorderings[index] = scores;
        }

        Finish(reorderings, _maxSourceLength);
    }

    /// <summary>Completes a table with values that are given, as one whose entries were copied needs.</summary>
    public void Finish(ReadOnlySpan<ReorderingScores> reorderings, int maxSourceLength)
    {
        Flush();
        _part.EndSection();
        _part.WriteSection<ulong>(_index.Build().Span);
        _part.WriteSection(reorderings);
        _part.WriteSection([new PhraseTable.Header(layout, maxSourceLength)]);
    }

    public void Dispose() => _part.Dispose();

    private void Flush()
    {
        _part.Append<byte>(CollectionsMarshal.AsSpan(_pending));
        _pending.Clear();
    }

    private void AddRecord(PhraseBatch batch, in PhraseBatch.Translation translation)
    {
        _record.Clear();
        layout.Write(_record, batch.Scores(translation));
        Varint.Write(_record, IndexOf(translation.Reordering));
        Varint.WriteList(_record, batch.Words(translation));
        Varint.WriteList(_record, batch.PackedLinks(translation));

        Varint.Write(_pending, _record.Count);
        _pending.AddRange(_record);
        PairCount++;
    }

    private int IndexOf(in ReorderingScores scores)
    {
        ref int index = ref CollectionsMarshal.GetValueRefOrAddDefault(_reorderingIndexes, scores, out bool isKnown);
        if (!isKnown)
        {
            index = _reorderingIndexes.Count - 1;
        }

        return index;
    }
}
