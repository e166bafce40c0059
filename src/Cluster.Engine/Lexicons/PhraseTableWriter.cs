using System.Runtime.InteropServices;
using Cluster.Engine.Models;

namespace Cluster.Engine.Lexicons;

/// <summary>Streams entries into a <see cref="PhraseTable"/> file. Each source phrase may come only once.</summary>
internal sealed class PhraseTableWriter(string path, ScoreLayout layout) : IDisposable
{
    private readonly PartWriter _part = new(path, PhraseTable.Format);
    private readonly List<(ulong Hash, long Offset)> _index = [];
    private readonly Dictionary<ReorderingScores, int> _reorderings = [];
    private readonly List<byte> _record = [];

    // No entry starts at offset 0, so that an empty slot can be all zeros.
    private readonly List<byte> _pending = [0];
    private int _maxSourceLength = 1;

    public long PairCount { get; private set; }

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

        _part.Append<byte>(CollectionsMarshal.AsSpan(_pending));
        _pending.Clear();
    }

    public void Finish()
    {
        _part.EndSection();
        ulong[] slots = new ulong[(_index.Count * 3L / 2) + 1];
        foreach ((ulong hash, long offset) in _index)
        {
            int slot = (int)PhraseTable.Home(hash, (ulong)slots.Length);
            while (slots[slot] != 0)
            {
                slot = slot + 1 == slots.Length ? 0 : slot + 1;
            }

            slots[slot] = (hash << PhraseTable.OffsetBits) | (ulong)offset;
        }

        _part.WriteSection<ulong>(slots);
        _part.WriteSection<ReorderingScores>([.. _reorderings.OrderBy(pair => pair.Value).Select(pair => pair.Key)]);
        _part.WriteSection([layout.Count, layout.Bytes, _maxSourceLength]);
    }

    public void Dispose() => _part.Dispose();

    private void Encode(PhraseBatch batch, in PhraseBatch.Translation translation)
    {
        ref int reordering = ref CollectionsMarshal.GetValueRefOrAddDefault(_reorderings, translation.Reordering, out bool seen);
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
