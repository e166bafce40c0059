using System.Runtime.CompilerServices;
using Cluster.Engine.Primitives;
using static Cluster.Engine.Systems.Neural.Networks.NetworkLayout;

namespace Cluster.Engine.Systems.Neural.Networks;

/// <summary>
/// The hidden layer's inputs for weights that no longer change. What a word in a slot adds to them depends on nothing else,
/// so it is computed once (Devlin et al., 2014). A table of all words would take 150 MB a network, so this caches the recent
/// ones, and a miss gives the same bits as a hit. One thread owns it.
/// </summary>
internal sealed unsafe class FirstLayer(NetworkLayout layout, float* weights)
{
    private const int CacheBits = 12;

    // No word has row 0, so no key is 0.
    private readonly ulong[] _keys = new ulong[1 << CacheBits];
    private readonly float[] _shares = GC.AllocateUninitializedArray<float>(Hidden << CacheBits, pinned: true);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Sum(in Step step, float* sums)
    {
        Matrices.Add(sums, Row(Inputs - 1), 1, Row(Flags + Step.Width + step.JumpIn), Hidden);
        for (int covered = step.Covered; covered != 0; covered &= covered - 1)
        {
            Matrices.Add(sums, sums, 1, Row(Flags + int.TrailingZeroCount(covered)), Hidden);
        }

        for (int slot = 0; slot < Slots; slot++)
        {
            Matrices.Add(sums, sums, 1, Share(layout.InputRows(step, slot), slot), Hidden);
        }
    }

    private float* Row(int input) => weights + (input * Hidden);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private float* Share((int Word, int Ending) rows, int slot)
    {
        ulong key = ((ulong)rows.Word << 32) | (uint)((rows.Ending * Slots) + slot);
        int place = (int)(SeededRandom.Mix(key) >> (64 - CacheBits));
        float* share = Network.Pinned(_shares) + (place * Hidden);
        if (_keys[place] != key)
        {
            _keys[place] = key;
            float* input = stackalloc float[Embedding];
            Matrices.Add(
                input,
                weights + Dense + ((nint)rows.Word * Embedding),
                1,
                weights + Dense + ((nint)rows.Ending * Embedding),
                Embedding
            );
            Matrices.MultiplyRow(share, input, Row(slot * Embedding), Embedding, Hidden);
        }

        return share;
    }
}
