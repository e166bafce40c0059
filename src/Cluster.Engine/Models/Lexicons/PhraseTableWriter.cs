using System.Runtime.InteropServices;
using Cluster.Engine.PartFiles;
using Cluster.Engine.Work.Memory;

namespace Cluster.Engine.Models.Lexicons;

/// <summary>Streams entries into a <see cref="PhraseTable"/> file. Each source phrase may come only once.</summary>
internal sealed class PhraseTableWriter(string path, ScoreLayout layout, IBlockArea? area = null) : IDisposable
{
    private readonly PartWriter _part = new(path, PhraseTable.Format);
    private readonly BlockList<(ulong Hash, long Offset)> _index = new(1 << 12, area);
    private readonly Dictionary<ReorderingScores, int> _reorderings = [];
    private readonly List<byte> _record = [];
    private readonly List<byte> _pending = [.. new byte[PhraseTable.FirstEntry]];
    private int _maxSourceLength = 1;

    public long PairCount { get; private set; }

    /// <summary>Writes a table of one batch.</summary>
    public static void Write(string path, ScoreLayout layout, PhraseBatch batch)
    {
        using var writer = new PhraseTableWriter(path, layout);
        writer.Add(batch);
        writer.Finish();
    }

    public void Add(PhraseBatch batch)
    {
        long written = _part.SectionLength;
        for (int entry = 0; entry < batch.Count; entry++)
        {
            ReadOnlySpan<int> source = batch.Source(entry);
            _index.Add((PhraseHash.Of(source), written + _pending.Count));
            _maxSourceLength = Math.Max(_maxSourceLength, source.Length);
            Varint.WriteList(_pending, source);
            Varint.Write(_pending, batch.Translations(entry).Length);
            foreach (ref readonly PhraseBatch.Translation translation in batch.Translations(entry))
            {
                Encode(batch, translation);
            }
        }

        Flush();
    }

    /// <summary>Adds an entry of another table as it is. It keeps that table's numbers for its reordering scores.</summary>
    public void Copy(ulong hash, ReadOnlySpan<byte> entry)
    {
        _index.Add((hash, _part.SectionLength + _pending.Count));
        _pending.AddRange(entry);
        Flush();
    }

    public void Finish() =>
        Finish([.. _reorderings.OrderBy(pair => pair.Value).Select(pair => pair.Key)], _maxSourceLength);

    public void Finish(ReadOnlySpan<ReorderingScores> reorderings, int maxSourceLength)
    {
        Flush();
        _part.EndSection();
        _part.WriteSection<ulong>(PhraseTable.BuildIndex(_index, area).Span);
        _part.WriteSection(reorderings);
        _part.WriteSection([layout.Count, layout.Bytes, maxSourceLength]);
    }

    public void Dispose() => _part.Dispose();

    private void Flush()
    {
        _part.Append<byte>(CollectionsMarshal.AsSpan(_pending));
        _pending.Clear();
    }

    private void Encode(PhraseBatch batch, in PhraseBatch.Translation translation)
    {
        ref int reordering = ref CollectionsMarshal.GetValueRefOrAddDefault(
            _reorderings,
            translation.Reordering,
            out bool seen
        );
        reordering = seen ? reordering : _reorderings.Count - 1;
        _record.Clear();
        layout.Write(_record, batch.Scores(translation));
        Varint.Write(_record, reordering);
        Varint.WriteList(_record, batch.Words(translation));
        Varint.WriteList(_record, batch.Links(translation));
        Varint.Write(_pending, _record.Count);
        _pending.AddRange(_record);
        PairCount++;
    }
}
