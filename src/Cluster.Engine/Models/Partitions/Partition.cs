using System.Buffers;
using Cluster.Engine.Models.Lexicons;
using Cluster.Engine.PartFiles;

namespace Cluster.Engine.Models.Partitions;

/// <summary>
/// One partition of a phrase table or of a language model, mapped where its owner runs. A worker asks it for a slice,
/// which is all that one batch of sentences can use of it. Threads may cut slices from it at once.
/// </summary>
internal sealed class Partition : IDisposable
{
    private readonly PhraseTable? _phrases;
    private readonly NgramPartition? _ngrams;

    public Partition(string path)
    {
        if (MappedPart.KindOf(path) == PhraseTable.Format.Kind)
        {
            _phrases = new PhraseTable(path);
        }
        else
        {
            _ngrams = new NgramPartition(path);
        }
    }

    /// <summary>The slice that the bytes of a <see cref="SliceRequest"/> ask for.</summary>
    public byte[] Cut(ReadOnlySpan<byte> request)
    {
        var slice = new ArrayBufferWriter<byte>();
        Cut(request, slice);
        return slice.WrittenSpan.ToArray();
    }

    public void Cut(ReadOnlySpan<byte> request, IBufferWriter<byte> slice)
    {
        (SliceKind kind, List<int[]> sentences) = SliceRequest.Parse(request);
        if (kind == SliceKind.Phrases && _phrases is not null)
        {
            CutPhrases(_phrases, sentences, slice);
        }
        else if (kind == SliceKind.Ngrams && _ngrams is not null)
        {
            _ngrams.Cut(sentences, slice);
        }
        else
        {
            throw new MtcException(
                $"A partition does not hold what {ModelManifest.FileName} says it does. Push the model again."
            );
        }
    }

    public void Dispose()
    {
        _phrases?.Dispose();
        _ngrams?.Dispose();
    }

    /// <summary>Copies the entry of every phrase of the sentences that this partition has, each once.</summary>
    private static void CutPhrases(PhraseTable table, List<int[]> sentences, IBufferWriter<byte> slice)
    {
        var taken = new HashSet<long>();
        foreach (int[] words in sentences)
        {
            for (int start = 0; start < words.Length; start++)
            {
                ulong hash = PhraseHash.Empty;
                for (int length = 1; length <= Math.Min(table.MaxSourceLength, words.Length - start); length++)
                {
                    hash = PhraseHash.Extend(hash, words[start + length - 1]);
                    long entry = table.Find(hash, words.AsSpan(start, length));
                    if (entry != PhraseTable.NoEntry && taken.Add(entry))
                    {
                        slice.Write(table.EntryBytes(entry, out _));
                    }
                }
            }
        }
    }
}
