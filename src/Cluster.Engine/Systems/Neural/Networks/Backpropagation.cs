using System.Runtime.CompilerServices;
using static Cluster.Engine.Systems.Neural.Networks.NetworkLayout;

namespace Cluster.Engine.Systems.Neural.Networks;

/// <summary>
/// The backward pass of a <see cref="Network"/>. It finds the gradient of a batch's cross-entropy loss, which is minus
/// the sum of the log probabilities of its words and jumps. It changes no weight itself. One thread owns it.
/// <para>
/// The network's output is two vectors, called queries, one for the next word and one for the next jump. A candidate's
/// logit is the dot product of a query with the candidate's embedding, which is a sum of rows of weights. A word has a
/// row for itself and one for its ending. A jump has a row for its kind, and those of the word that it lands on.
/// </para>
/// <para>
/// The hidden layer's dropout mask is not applied on the way back. A dropped unit is zero, so the ReLU's gradient stops
/// it anyway, and only the factor by which the kept units were scaled up is left out. That makes all the gradients
/// below that layer too small by one constant, which the optimisers' rates absorb.
/// </para>
/// </summary>
/// <param name="network">The network whose forward pass it runs and follows back.</param>
/// <param name="negligibleError">
/// A candidate whose probability is this near to correct is skipped, to save time.
/// </param>
internal sealed unsafe class Backpropagation(Network network, float negligibleError)
{
    private const int BatchSize = Network.BatchSize;

    private readonly PinnedBuffer _transposedMatrix = PinnedBuffer.Zeroed(InputSize * HiddenSize);

    // The gradient of the loss by each value of a layer, with a row for each example.
    private readonly PinnedBuffer _outputGradient = PinnedBuffer.Zeroed(BatchSize * OutputSize);
    private readonly PinnedBuffer _hiddenGradient = PinnedBuffer.Zeroed(BatchSize * HiddenSize);
    private readonly PinnedBuffer _inputGradient = PinnedBuffer.Zeroed(BatchSize * InputSize);

    /// <summary>The last batch's gradient for the two matrices, laid out as their weights are.</summary>
    public PinnedBuffer MatrixGradient { get; } = PinnedBuffer.Zeroed(MatrixWeights);

    /// <summary>Runs one full batch forwards and backwards.</summary>
    /// <typeparam name="TRows">A struct, so that its methods are inlined here.</typeparam>
    /// <param name="batch">Exactly <see cref="Network.BatchSize"/> examples.</param>
    /// <param name="dropout">The mask for this batch.</param>
    /// <param name="rows">Receives the embeddings' gradients. It may update the rows at once.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run<TRows>(ReadOnlySpan<NetworkExample> batch, DropoutMask dropout, TRows rows)
        where TRows : struct, IEmbeddingGradients
    {
        network.Forward(batch, dropout);
        BackThroughPredictions(batch, ref rows);
        BackThroughOutputMatrix();
        Matrices.ReluGradient(_hiddenGradient.Address, network.Hidden, BatchSize * HiddenSize);
        BackThroughHiddenMatrix();
        Matrices.ApplyDropout(_inputGradient.Address, dropout.Input, BatchSize * InputSize);
        BackToInputWords(batch, ref rows);
    }

    /// <summary>AdaGrad needs this of a row's gradient, and it is found here because several rows share it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static float MeanSquare(float* vector) => Matrices.Dot(vector, vector, EmbeddingSize) / EmbeddingSize;

    /// <summary>Predicts each example's word and jump, and finds the gradient of the output layer.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void BackThroughPredictions<TRows>(ReadOnlySpan<NetworkExample> batch, ref TRows rows)
        where TRows : struct, IEmbeddingGradients
    {
        Array.Clear(_outputGradient.Values);
        for (int index = 0; index < BatchSize; index++)
        {
            ref readonly NetworkExample example = ref batch[index];
            float* wordGradient = _outputGradient.Address + (index * OutputSize);

            // Training takes the example itself out of the counts that are the words' priors. Jumps have equal ones.
            network.PredictWord(example, index, training: true);
            BackThroughSoftmax(network.WordQuery(index), wordGradient, ref rows);

            float* jumpGradient = wordGradient + EmbeddingSize;
            network.PredictJump(example, index);
            BackThroughSoftmax(network.JumpQuery(index), jumpGradient, ref rows);

            // A jump depends on the word just produced, which has a separate row that PredictJump adds to the query.
            // That row therefore has the query's gradient.
            rows.AddOutputRow(JumpQueryRow(example.Word), factor: 1, jumpGradient, MeanSquare(jumpGradient));
        }
    }

    /// <summary>Finds the gradients of the last prediction's candidates, and adds to that of its query.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void BackThroughSoftmax<TRows>(float* query, float* queryGradient, ref TRows rows)
        where TRows : struct, IEmbeddingGradients
    {
        CandidateSoftmax softmax = network.Softmax;
        float queryMeanSquare = MeanSquare(query);
        for (int candidate = 0; candidate < softmax.Count; candidate++)
        {
            float wantedProbability = candidate == softmax.Correct ? 1 : 0;
            float logitGradient = softmax.Probability(candidate) - wantedProbability;
            if (Math.Abs(logitGradient) < negligibleError)
            {
                continue;
            }

            // A logit is a dot product, so the gradient of each of its two sides is a multiple of the other side.
            foreach (int row in softmax.RowsOf(candidate))
            {
                if (row != CandidateSoftmax.NoRow)
                {
                    Matrices.AddScaled(queryGradient, logitGradient, network.Embedding(row), EmbeddingSize);
                    rows.AddOutputRow(row, logitGradient, query, queryMeanSquare);
                }
            }
        }
    }

    /// <summary>From the output layer's gradient, finds those of the output matrix and of the hidden layer.</summary>
    private void BackThroughOutputMatrix()
    {
        float* outputGradient = _outputGradient.Address;
        float* matrixGradient = MatrixGradient.Address + OutputMatrixStart;
        Matrices.MultiplyTransposed(matrixGradient, network.Hidden, outputGradient, HiddenSize, BatchSize, OutputSize);

        float* transposed = _transposedMatrix.Address;
        Matrices.Transpose(transposed, network.OutputMatrix, HiddenSize, OutputSize);
        Matrices.Multiply(_hiddenGradient.Address, outputGradient, transposed, BatchSize, OutputSize, HiddenSize);
    }

    /// <summary>From the hidden layer's gradient, finds those of the first matrix and of the input layer.</summary>
    private void BackThroughHiddenMatrix()
    {
        float* hiddenGradient = _hiddenGradient.Address;
        float* matrixGradient = MatrixGradient.Address;
        Matrices.MultiplyTransposed(matrixGradient, network.Input, hiddenGradient, InputSize, BatchSize, HiddenSize);

        float* transposed = _transposedMatrix.Address;
        Matrices.Transpose(transposed, network.HiddenMatrix, InputSize, HiddenSize);
        Matrices.Multiply(_inputGradient.Address, hiddenGradient, transposed, BatchSize, HiddenSize, InputSize);
    }

    /// <summary>
    /// Passes each input word's part of the input layer's gradient to the two rows that it is the sum of.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void BackToInputWords<TRows>(ReadOnlySpan<NetworkExample> batch, ref TRows rows)
        where TRows : struct, IEmbeddingGradients
    {
        for (int index = 0; index < BatchSize; index++)
        {
            for (int inputWord = 0; inputWord < InputWords; inputWord++)
            {
                float* gradient = _inputGradient.Address + (index * InputSize) + (inputWord * EmbeddingSize);
                float meanSquare = MeanSquare(gradient);
                WordRows wordRows = network.Layout.InputRows(batch[index], inputWord);
                rows.AddInputRow(wordRows.Word, gradient, meanSquare);
                rows.AddInputRow(wordRows.Ending, gradient, meanSquare);
            }
        }
    }
}
