using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Cluster.Engine.Models.Lexicons;

namespace Cluster.Engine.Models.Partitions;

/// <summary>
/// The bytes in which an owner sends a worker some n-grams of a language model. They are in depth-first order, so each
/// one's context is the last n-gram that was one shorter, and the successors of a context are in the order of their
/// slots. An n-gram is a varint, its log probability, and its back-off if it is a state. From its lowest bit up, the
/// varint holds the length of the context (4 bits), whether a back-off follows (1 bit), and the last word.
/// </summary>
internal static unsafe class NgramSlice
{
    public const int MaxWord = int.MaxValue >> WordShift;

    private const int ContextLengthMask = 0b1111;
    private const int HasBackoffFlag = 0b1_0000;
    private const int WordShift = 5;

    /// <summary>
    /// Whether an n-gram with this back-off is a state. Negative zero counts, and only positive zero does not.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool IsState(float backoff) => BitConverter.SingleToInt32Bits(backoff) != 0;

    /// <summary>Reads one n-gram, and moves the pointer past it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Ngram Read(ref byte* at)
    {
        int head = Varint.Read(ref at);
        float logProb = *(float*)at;
        at += sizeof(float);
        float backoff = 0;
        if ((head & HasBackoffFlag) != 0)
        {
            backoff = *(float*)at;
            at += sizeof(float);
        }

        return new Ngram(head & ContextLengthMask, head >> WordShift, logProb, backoff);
    }

    /// <summary>An n-gram by its last word.</summary>
    internal readonly record struct Ngram(int ContextLength, int Word, float LogProb, float Backoff);

    /// <summary>Writes n-grams in turn. The output has them all only after <see cref="Finish"/>.</summary>
    internal ref struct Writer(IBufferWriter<byte> output)
    {
        private const int MostVarintBytes = 5;
        private const int MostNgramBytes = MostVarintBytes + (2 * sizeof(float));

        private Span<byte> _buffer;
        private int _used;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(int contextLength, int word, float logProb, float backoff)
        {
            if (_buffer.Length - _used < MostNgramBytes)
            {
                output.Advance(_used);
                _buffer = output.GetSpan(MostNgramBytes);
                _used = 0;
            }

            bool hasBackoff = IsState(backoff);
            int head = (word << WordShift) | (hasBackoff ? HasBackoffFlag : 0) | contextLength;
            _used += Varint.Write(_buffer[_used..], head);

            // Writing the back-off always, and keeping it only if it is wanted, spares a branch that is hard to
            // predict.
            MemoryMarshal.Write(_buffer[_used..], logProb);
            MemoryMarshal.Write(_buffer[(_used + sizeof(float))..], backoff);
            _used += hasBackoff ? 2 * sizeof(float) : sizeof(float);
        }

        public readonly void Finish() => output.Advance(_used);
    }
}
