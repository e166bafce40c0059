using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Cluster.Engine.LanguageModels;
using Cluster.Engine.Lexicons;

namespace Cluster.Engine.Partitions;

/// <summary>
/// N-grams in depth-first order, so that each one's context is the last n-gram that was one shorter. An n-gram is a varint
/// of its word, its length and whether it has a back-off; its log probability; and any back-off. The slice ends with
/// the number of n-grams of each length.
/// </summary>
internal static unsafe class NgramSlice
{
    public const int MaxWord = int.MaxValue >> FlagBits;

    private const int FlagBits = 5;
    private const int HasBackoff = 1 << 4;
    private const int TrailerBytes = sizeof(int) * NgramLevel.MaxOrder;

    /// <summary>Joins every partition's slice. Words outside them get no probability, as search will not ask for them.</summary>
    public static NgramLevel[] Join(IReadOnlyList<byte[]> slices, int wordCount, WorkContext work)
    {
        int[] counts = new int[NgramLevel.MaxOrder];
        foreach (byte[] slice in slices)
        {
            ReadOnlySpan<int> trailer = MemoryMarshal.Cast<byte, int>(slice.AsSpan(^TrailerBytes));
            for (int depth = 1; depth < counts.Length; depth++)
            {
                counts[depth] += trailer[depth];
            }
        }

        // One empty level on top lets the longest n-grams here be contexts, as they may be in the whole model.
        counts[0] = wordCount;
        NgramLevel[] levels = [.. counts.TakeWhile(count => count > 0).Append(0).Select(count => new NgramLevel(count, work))];
        Span<int> last = stackalloc int[levels.Length];
        last.Fill(-1);
        foreach (byte[] slice in slices)
        {
            fixed (byte* start = slice)
            {
                for (byte* at = start; at < start + slice.Length - TrailerBytes;)
                {
                    int head = Varint.Read(ref at);
                    (int depth, int word) = (head & (HasBackoff - 1), head >> FlagBits);
                    int index = last[depth] = depth == 0 ? word : last[depth] + 1;
                    NgramLevel level = levels[depth];
                    level.Context[index] = depth == 0 ? 0 : last[depth - 1];
                    level.Word[index] = word;
                    level.LogProb[index] = *(float*)at;
                    level.Backoff[index] = (head & HasBackoff) != 0 ? ((float*)at)[1] : 0;
                    at += (head & HasBackoff) != 0 ? 2 * sizeof(float) : sizeof(float);
                }
            }
        }

        return levels;
    }

    internal ref struct Writer(IBufferWriter<byte> output)
    {
        private const int MostBytes = 5 + (2 * sizeof(float));

        private readonly int[] _counts = new int[NgramLevel.MaxOrder];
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
            _counts[depth]++;
        }

        public readonly void Finish()
        {
            output.Advance(_used);
            output.Write(MemoryMarshal.AsBytes(_counts.AsSpan()));
        }
    }
}
