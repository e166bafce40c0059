using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Cluster.Engine.Models.Lexicons;

namespace Cluster.Engine.Models.Partitions;

/// <summary>
/// N-grams in depth-first order, so that each one's context is the last n-gram that was one shorter. An n-gram is a varint
/// of its word, its length and whether it has a back-off; its log probability; and any back-off, which
/// every n-gram that is a state has. The successors of a context are in the order of their slots.
/// </summary>
internal static unsafe class NgramSlice
{
    public const int MaxWord = int.MaxValue >> FlagBits;

    private const int FlagBits = 5;
    private const int HasBackoff = 1 << 4;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (int Depth, int Word, float LogProb, float Backoff) Read(ref byte* at)
    {
        int head = Varint.Read(ref at);
        float* numbers = (float*)at;
        at += (head & HasBackoff) != 0 ? 2 * sizeof(float) : sizeof(float);
        return (head & (HasBackoff - 1), head >> FlagBits, numbers[0], (head & HasBackoff) != 0 ? numbers[1] : 0);
    }

    internal ref struct Writer(IBufferWriter<byte> output)
    {
        private const int MostBytes = 5 + (2 * sizeof(float));

        private Span<byte> _buffer;
        private int _used;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(int depth, int word, float logProb, float backoff)
        {
            if (_buffer.Length - _used < MostBytes)
            {
                output.Advance(_used);
                _buffer = output.GetSpan(MostBytes);
                _used = 0;
            }

            bool hasBackoff = BitConverter.SingleToInt32Bits(backoff) != 0;
            _used += Varint.Write(_buffer[_used..], (word << FlagBits) | (hasBackoff ? HasBackoff : 0) | depth);
            MemoryMarshal.Write(_buffer[_used..], logProb);
            MemoryMarshal.Write(_buffer[(_used + sizeof(float))..], backoff);
            _used += hasBackoff ? 2 * sizeof(float) : sizeof(float);
        }

        public readonly void Finish() => output.Advance(_used);
    }
}
