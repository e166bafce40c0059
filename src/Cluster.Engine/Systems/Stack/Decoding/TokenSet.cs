using System.Runtime.CompilerServices;
using Cluster.Engine.Systems.Stack.IbmModels;
using Cluster.Engine.Text;

namespace Cluster.Engine.Systems.Stack.Decoding;

/// <summary>
/// A coverage vector: a set of positions in a sentence of up to <see cref="Sentences.MaxTokens"/> tokens. It can also
/// hold the positions just before and after the sentence, so position p is bit p + 1.
/// </summary>
[InlineArray(BlockCount)]
internal struct TokenSet
{
    private const int BlockCount = 4;
    private const int Log2BitsPerBlock = 6;

    private ulong _block;

    public readonly bool Has(int position)
    {
        // The mask on the index spares a bounds check. A shift of a ulong uses only the low six bits of its count.
        int bit = position + 1;
        return (this[(bit >> Log2BitsPerBlock) & (BlockCount - 1)] & (1UL << bit)) != 0;
    }

    public void Add(int position)
    {
        int bit = position + 1;
        this[bit >> Log2BitsPerBlock] |= 1UL << bit;
    }

    /// <summary>Adds the positions that a target word translates.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(Cept cept)
    {
        foreach (int position in cept)
        {
            Add(position);
        }
    }

    public readonly bool Overlaps(in TokenSet other) =>
        ((this[0] & other[0]) | (this[1] & other[1]) | (this[2] & other[2]) | (this[3] & other[3])) != 0;

    public readonly TokenSet Union(in TokenSet other)
    {
        TokenSet union = this;
        for (int block = 0; block < BlockCount; block++)
        {
            union[block] |= other[block];
        }

        return union;
    }
}
