using System.Runtime.CompilerServices;
using Cluster.Engine.Text;

namespace Cluster.Engine.Systems.Stack;

/// <summary>A set of positions in a sentence of up to <see cref="Sentences.MaxTokens"/> tokens, and of those just before and after it.</summary>
[InlineArray(4)]
internal struct TokenSet
{
    private ulong _bits;

    public readonly bool Has(int position) => (this[((position + 1) >> 6) & 3] & (1UL << (position + 1))) != 0;

    public void Add(int position) => this[(position + 1) >> 6] |= 1UL << (position + 1);

    public readonly bool Overlaps(in TokenSet other) =>
        ((this[0] & other[0]) | (this[1] & other[1]) | (this[2] & other[2]) | (this[3] & other[3])) != 0;

    public readonly TokenSet With(in TokenSet other)
    {
        TokenSet both = this;
        for (int i = 0; i < 4; i++)
        {
            both[i] |= other[i];
        }

        return both;
    }
}
