using System.Runtime.CompilerServices;
using Cluster.Engine.Primitives;
using static Cluster.Engine.Systems.Neural.Networks.NetworkLayout;

namespace Cluster.Engine.Systems.Neural.Networks;

/// <summary>
/// Computes a trained network's hidden layer, before its ReLU, without multiplying by the whole first matrix. What one
/// input word adds to that layer depends only on the word and its place, so it can be precomputed (Devlin et al.,
/// 2014). A table for all words would take 150 MB a network, so this is a direct-mapped cache of the recent ones. A
/// miss gives the same bits as a hit. One thread owns it.
/// </summary>
internal sealed unsafe class HiddenLayerCache(NetworkLayout layout, float* weights)
{
    private const int LineBits = 12;
    private const int Lines = 1 << LineBits;

    // No word has row 0, so no key is 0, and a line that was never filled matches nothing.
    private readonly ulong[] _keys = new ulong[Lines];
    private readonly PinnedBuffer _contributions = PinnedBuffer.Uninitialized(Lines * HiddenSize);

    /// <summary>
    /// Sets <paramref name="hidden"/> to the product of an example's input layer and the first matrix.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Compute(in NetworkExample example, float* hidden)
    {
        // A flag that is set adds its row of the matrix.
        Matrices.Add(hidden, MatrixRow(BiasInput), MatrixRow(FirstJumpFlag + example.JumpIn), HiddenSize);
        for (int bitsLeft = example.Covered; bitsLeft != 0; bitsLeft &= bitsLeft - 1)
        {
            int place = int.TrailingZeroCount(bitsLeft);
            Matrices.Add(hidden, hidden, MatrixRow(FirstCoveredFlag + place), HiddenSize);
        }

        for (int inputWord = 0; inputWord < InputWords; inputWord++)
        {
            float* contribution = ContributionOf(layout.InputRows(example, inputWord), inputWord);
            Matrices.Add(hidden, hidden, contribution, HiddenSize);
        }
    }

    private float* MatrixRow(int input) => weights + (input * HiddenSize);

    private float* Embedding(int row) => weights + MatrixWeights + ((nint)row * EmbeddingSize);

    /// <summary>
    /// What a word adds to the hidden layer as one of the input words. It is valid until the next call.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private float* ContributionOf(WordRows rows, int inputWord)
    {
        ulong key = ((ulong)rows.Word << 32) | (uint)((rows.Ending * InputWords) + inputWord);
        int line = (int)(SeededRandom.Mix(key) >> (64 - LineBits));
        float* contribution = _contributions.Address + (line * HiddenSize);
        if (_keys[line] != key)
        {
            _keys[line] = key;
            float* input = stackalloc float[EmbeddingSize];
            Matrices.Add(input, Embedding(rows.Word), Embedding(rows.Ending), EmbeddingSize);
            Matrices.MultiplyRow(contribution, input, MatrixRow(inputWord * EmbeddingSize), EmbeddingSize, HiddenSize);
        }

        return contribution;
    }
}
