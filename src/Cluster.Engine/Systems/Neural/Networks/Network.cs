using System.Runtime.CompilerServices;
using Cluster.Engine.Models;
using static Cluster.Engine.Systems.Neural.Networks.NetworkLayout;

namespace Cluster.Engine.Systems.Neural.Networks;

/// <summary>
/// The forward pass of a feed-forward neural joint model of translation (Devlin et al., 2014).
/// <para>
/// The input layer has the embeddings of a <see cref="NetworkExample"/>'s context, and some flags. One hidden layer of
/// ReLUs follows. The output layer is two query vectors, from which a <see cref="CandidateSoftmax"/> predicts the word
/// and the jump. Examples go through the layers a batch at a time, each as one row of a matrix.
/// </para>
/// <para>It points into weights and shortlists that must outlive it. One thread owns it.</para>
/// </summary>
internal sealed unsafe class Network(NetworkLayout layout, float* weights, ShortlistView shortlists)
{
    public const int BatchSize = 128;

    private readonly PinnedBuffer _layers = PinnedBuffer.Zeroed(BatchSize * (InputSize + HiddenSize + OutputSize));
    private HiddenLayerCache? _hiddenCache;

    public NetworkLayout Layout => layout;

    /// <summary>The weights from the input layer to the hidden layer, with a row for each input.</summary>
    public float* HiddenMatrix => weights;

    /// <summary>The weights from the hidden layer to the output, with a row for each hidden unit.</summary>
    public float* OutputMatrix => weights + OutputMatrixStart;

    public float* Embeddings => weights + MatrixWeights;

    /// <summary>The input layer of the last batch, after dropout.</summary>
    public float* Input => _layers.Address;

    /// <summary>The hidden layer of the last batch, after its ReLU and dropout.</summary>
    public float* Hidden => Input + (BatchSize * InputSize);

    /// <summary>The softmax of the last prediction.</summary>
    public CandidateSoftmax Softmax { get; } = new();

    private float* Output => Hidden + (BatchSize * HiddenSize);

    public float* Embedding(int row) => Embeddings + ((nint)row * EmbeddingSize);

    /// <summary>The half of the output that predicts the word of the batch's example at an index.</summary>
    public float* WordQuery(int index) => Output + (index * OutputSize);

    /// <summary>The half that predicts its jump.</summary>
    public float* JumpQuery(int index) => WordQuery(index) + EmbeddingSize;

    /// <summary>
    /// Scores any number of examples. It caches products, so the weights must never change afterwards.
    /// </summary>
    public void Score(ReadOnlySpan<NetworkExample> examples, Span<ExampleScore> scores)
    {
        _hiddenCache ??= new HiddenLayerCache(layout, weights);
        for (int first = 0; first < examples.Length; first += BatchSize)
        {
            ReadOnlySpan<NetworkExample> batch = examples.Slice(first, Math.Min(BatchSize, examples.Length - first));
            for (int index = 0; index < batch.Length; index++)
            {
                _hiddenCache.Compute(batch[index], Hidden + (index * HiddenSize));
            }

            ComputeOutput(PaddedRows(batch.Length), dropout: default);
            for (int index = 0; index < batch.Length; index++)
            {
                float word = PredictWord(batch[index], index, training: false);
                float jump = PredictJump(batch[index], index);
                scores[first + index] = new ExampleScore(word, jump);
            }
        }
    }

    /// <summary>Computes every layer for one batch, as training needs. The predictions can then be asked for.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Forward(ReadOnlySpan<NetworkExample> batch, DropoutMask dropout = default)
    {
        for (int index = 0; index < batch.Length; index++)
        {
            FillInput(batch[index], Input + (index * InputSize));
        }

        int rows = PaddedRows(batch.Length);
        Matrices.ApplyDropout(Input, dropout.Input, rows * InputSize);
        Matrices.Multiply(Hidden, Input, HiddenMatrix, rows, InputSize, HiddenSize);
        ComputeOutput(rows, dropout);
    }

    /// <summary>The natural log of the probability of the word of the batch's example at an index.</summary>
    public float PredictWord(in NetworkExample example, int index, bool training)
    {
        // The unknown word produces nothing in the corpus, so with its shortlist the start marker is certain.
        bool isSentenceStart = example.Word.Id == Vocabulary.SentenceStart;
        int given = isSentenceStart ? Vocabulary.Unknown : example.Window[NetworkExample.Reach].Id;
        ReadOnlySpan<ShortlistEntry> shortlist = shortlists.Of(given);
        Softmax.SetWords(example, shortlist, layout, training);
        float logProb = Softmax.Evaluate(WordQuery(index), Embeddings);

        // The words that were left off the shortlist, and one that was never seen, share the last candidate equally.
        bool isListed = Softmax.Correct < Softmax.Count - 1;
        return isListed ? logProb : logProb - MathF.Log(1 + shortlist[^1].OtherWordCount);
    }

    /// <summary>
    /// The natural log of the probability of that example's jump. Call it only once for an example, because it adds the
    /// word's embedding to the query in place.
    /// </summary>
    public float PredictJump(in NetworkExample example, int index)
    {
        float* query = JumpQuery(index);
        Matrices.Add(query, query, Embedding(JumpQueryRow(example.Word)), EmbeddingSize);
        Softmax.SetJumps(example, layout);
        return Softmax.Evaluate(query, Embeddings);
    }

    /// <summary>Rounds up to whole tiles. The extra rows hold an earlier batch's values, and are not read.</summary>
    private static int PaddedRows(int examples) =>
        (examples + Matrices.TileRows - 1) / Matrices.TileRows * Matrices.TileRows;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void FillInput(in NetworkExample example, float* input)
    {
        for (int inputWord = 0; inputWord < InputWords; inputWord++)
        {
            WordRows rows = layout.InputRows(example, inputWord);
            float* wordInput = input + (inputWord * EmbeddingSize);
            Matrices.Add(wordInput, Embedding(rows.Word), Embedding(rows.Ending), EmbeddingSize);
        }

        new Span<float>(input + FirstCoveredFlag, InputSize - FirstCoveredFlag).Clear();
        for (int place = 0; place < NetworkExample.WindowLength; place++)
        {
            input[FirstCoveredFlag + place] = example.IsCovered(place) ? 1 : 0;
        }

        input[FirstJumpFlag + example.JumpIn] = 1;
        input[BiasInput] = 1;
    }

    /// <summary>Goes on from the hidden layer's weighted sums to the output.</summary>
    private void ComputeOutput(int rows, DropoutMask dropout)
    {
        Matrices.Relu(Hidden, rows * HiddenSize);
        Matrices.ApplyDropout(Hidden, dropout.Hidden, rows * HiddenSize);
        Matrices.Multiply(Output, Hidden, OutputMatrix, rows, HiddenSize, OutputSize);
    }
}
