using System.Runtime.InteropServices;
using Cluster.Engine.Models.Lexicons;

namespace Cluster.Engine.Models.Partitions;

/// <summary>What a slice is cut from.</summary>
internal enum SliceKind : byte
{
    /// <summary>The request lists each sentence's source words, and the slice is the entries of all their phrases.</summary>
    Phrases = 1,

    /// <summary>The request lists the target words that each sentence can produce, and the slice is the n-grams that one sentence can spell.</summary>
    Ngrams = 2,
}

/// <summary>Answers a request from one partition of a part. It may take a while, and is called for all partitions at once.</summary>
internal delegate Task<byte[]> SliceSource(ModelPart partition, byte[] request);

/// <summary>
/// Asks for what a batch of sentences can use. The bytes are the kind, and then for each sentence a list of word ids in varints.
/// A new form of request or slice gets a new kind.
/// </summary>
internal sealed class SliceRequest(SliceKind kind)
{
    public const int MaxSentences = 512;

    /// <summary>A request is full at this size, which leaves it well within one message between nodes.</summary>
    private const int FullBytes = 192 << 10;

    private readonly List<byte> _bytes = [(byte)kind];

    public int Sentences { get; private set; }

    public bool IsFull => Sentences == MaxSentences || _bytes.Count >= FullBytes;

    public static unsafe (SliceKind Kind, List<int[]> Sentences) Parse(ReadOnlySpan<byte> bytes)
    {
        // The zeros after the copy end any varint that was cut short.
        byte[] padded = [.. bytes, 0, 0];
        var sentences = new List<int[]>();
        fixed (byte* start = padded)
        {
            byte* end = start + bytes.Length;
            for (byte* at = start + 1; at < end; )
            {
                int length = Varint.Read(ref at);
                int[] words = new int[
                    length >= 0 && length <= end - at && sentences.Count < MaxSentences ? length : throw Malformed()
                ];
                foreach (ref int word in words.AsSpan())
                {
                    word = at < end && Varint.Read(ref at) is >= 0 and int id ? id : throw Malformed();
                }

                sentences.Add(words);
            }
        }

        return (Enum.IsDefined((SliceKind)padded[0]) ? (SliceKind)padded[0] : throw Malformed(), sentences);

        static MtcException Malformed() =>
            new(
                "This mtc cannot read a worker's request for a slice of the model. Run the same version on every node."
            );
    }

    public void Add(List<int> words)
    {
        Varint.WriteList(_bytes, CollectionsMarshal.AsSpan(words));
        Sentences++;
    }

    public byte[] ToBytes() => [.. _bytes];
}
