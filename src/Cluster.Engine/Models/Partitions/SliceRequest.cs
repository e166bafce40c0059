using System.Runtime.InteropServices;
using Cluster.Engine.Models.Lexicons;

namespace Cluster.Engine.Models.Partitions;

/// <summary>What a slice is cut from.</summary>
internal enum SliceKind : byte
{
    /// <summary>
    /// The request lists each sentence's source words, and the slice is the entries of all their phrases.
    /// </summary>
    Phrases = 1,

    /// <summary>
    /// The request lists the target words that each sentence can produce, and the slice is the n-grams that one
    /// sentence can spell.
    /// </summary>
    Ngrams = 2,
}

/// <summary>
/// Answers a request from one partition of a part. It may take a while, and is called for all partitions at once.
/// </summary>
internal delegate Task<byte[]> SliceSource(ModelPart partition, byte[] request);

/// <summary>
/// Asks for what a batch of sentences can use. The bytes are the kind, and then for each sentence a list of word ids in
/// varints. A new form of request or slice gets a new kind.
/// </summary>
internal sealed class SliceRequest(SliceKind kind)
{
    public const int MaxSentences = 512;

    /// <summary>A request is full at this size, which leaves it well within one message between nodes.</summary>
    private const int FullBytes = 192 << 10;

    private readonly List<byte> _bytes = [(byte)kind];

    public int Sentences { get; private set; }

    public bool IsFull => Sentences == MaxSentences || _bytes.Count >= FullBytes;

    /// <summary>Reads what <see cref="ToBytes"/> wrote.</summary>
    public static unsafe ParsedSliceRequest Parse(ReadOnlySpan<byte> bytes)
    {
        if (bytes.IsEmpty || !Enum.IsDefined((SliceKind)bytes[0]))
        {
            throw Malformed();
        }

        // The zeros after the copy end any varint that was cut short.
        byte[] padded = [.. bytes, 0, 0];
        List<int[]> sentences = [];
        fixed (byte* start = padded)
        {
            byte* end = start + bytes.Length;
            byte* at = start + sizeof(SliceKind);
            while (at < end)
            {
                sentences.Add(ReadWords(ref at, end));
                if (sentences.Count > MaxSentences)
                {
                    throw Malformed();
                }
            }
        }

        return new ParsedSliceRequest((SliceKind)bytes[0], sentences);
    }

    /// <summary>Adds the word ids of one more sentence.</summary>
    public void Add(List<int> words)
    {
        Varint.WriteList(_bytes, CollectionsMarshal.AsSpan(words));
        Sentences++;
    }

    public byte[] ToBytes() => [.. _bytes];

    private static unsafe int[] ReadWords(ref byte* at, byte* end)
    {
        int length = Varint.Read(ref at);
        if (length < 0 || length > end - at)
        {
            throw Malformed();
        }

        int[] words = new int[length];
        for (int index = 0; index < length; index++)
        {
            if (at >= end)
            {
                throw Malformed();
            }

            words[index] = Varint.Read(ref at);
            if (words[index] < 0)
            {
                throw Malformed();
            }
        }

        return words;
    }

    private static MtcException Malformed() =>
        new("This mtc cannot read a worker's request for a slice of the model. Run the same version on every node.");
}

/// <summary>A <see cref="SliceRequest"/> as its partition reads it: the word ids of each sentence.</summary>
internal sealed record ParsedSliceRequest(SliceKind Kind, List<int[]> Sentences);
