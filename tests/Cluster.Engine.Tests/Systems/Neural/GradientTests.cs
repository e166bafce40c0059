using Cluster.Engine.Models;
using Cluster.Engine.Primitives;
using Cluster.Engine.Systems.Neural.Networks;
using static Cluster.Engine.Systems.Neural.Networks.NetworkLayout;

namespace Cluster.Engine.Tests.Systems.Neural;

/// <summary>
/// Checks <see cref="Backpropagation"/> against finite differences. Moving a weight a little each way and running the
/// forward pass shows how the loss depends on it, and the backward pass must say the same.
/// </summary>
public sealed unsafe class GradientTests : IDisposable
{
    private const int VocabularySize = 40;
    private const int SentenceLength = 7;
    private const int WeightsPerKind = 40;

    // A smaller step drowns in the rounding of floats, and a larger one crosses more of the ReLUs' kinks.
    private const float Step = 0.002f;
    private const double Tolerance = 0.01;

    // Half of the values are dropped, and the rest are doubled.
    private const float KeptFactor = 2;

    private readonly NetworkLayout _layout = new(VocabularySize, VocabularySize);
    private readonly SeededRandom _random = new(1);
    private readonly NetworkWord[] _words;
    private readonly NetworkExample[] _batch;
    private readonly TestNetwork _network;
    private readonly PinnedBuffer _dropoutFactors = PinnedBuffer.Zeroed(DropoutMask.Length);

    public GradientTests()
    {
        _words = [.. Enumerable.Range(0, VocabularySize).Select(id => new NetworkWord(id, Ending: id))];
        _batch = RandomBatch();
        _network = new TestNetwork(_layout, TestNetwork.RandomWeights(_layout, _random), RandomShortlists());
        foreach (ref float factor in _dropoutFactors.Values.AsSpan())
        {
            factor = _random.Next(2) * KeptFactor;
        }
    }

    /// <summary>Every kind of weight. Those before <see cref="OutputMatrix"/> lie below the hidden layer.</summary>
    public enum WeightKind
    {
        HistoryWord,
        HistoryEnding,
        WindowWord,
        WindowEnding,
        HiddenMatrixFromWords,
        HiddenMatrixFromCoveredFlags,
        HiddenMatrixFromJumpFlags,
        HiddenBias,
        OutputMatrix,
        CandidateWord,
        CandidateEnding,
        OtherWords,
        JumpKind,
        LandingWord,
        LandingEnding,
        JumpQuery,
    }

    public static TheoryData<WeightKind> Kinds => [.. Enum.GetValues<WeightKind>()];

    [Theory]
    [MemberData(nameof(Kinds))]
    public void TheBackwardPassAgreesWithFiniteDifferences(WeightKind kind) =>
        AssertGradient(kind, dropout: default, scale: 1);

    /// <summary>The backward pass leaves out the hidden layer's dropout factor, as its documentation says.</summary>
    [Theory]
    [MemberData(nameof(Kinds))]
    public void WithDropoutItAgreesButForOneFactorBelowTheHiddenLayer(WeightKind kind)
    {
        bool isBelowHiddenLayer = kind < WeightKind.OutputMatrix;
        AssertGradient(kind, new DropoutMask(_dropoutFactors.Address), scale: isBelowHiddenLayer ? KeptFactor : 1);
    }

    public void Dispose() => _network.Dispose();

    private static double Norm(IEnumerable<double> vector) => Math.Sqrt(vector.Sum(value => value * value));

    /// <summary>
    /// Compares the two gradients over a sample of weights, which is chosen without looking at either.
    /// </summary>
    private void AssertGradient(WeightKind kind, DropoutMask dropout, double scale)
    {
        float[] gradient = Backpropagate(dropout);
        double[] measured = new double[WeightsPerKind];
        double[] errors = new double[WeightsPerKind];
        for (int sample = 0; sample < WeightsPerKind; sample++)
        {
            int weight = RandomWeightOf(kind);
            if (FiniteDifference(weight, dropout) is double slope)
            {
                measured[sample] = slope;
                errors[sample] = (scale * gradient[weight]) - slope;
            }
        }

        // The comparison would say nothing if the loss did not depend on these weights.
        Assert.InRange(Norm(measured), 0.1, double.MaxValue);
        Assert.InRange(Norm(errors) / Norm(measured), 0, Tolerance);
    }

    /// <summary>The gradient of every weight, from the code that training runs.</summary>
    private float[] Backpropagate(DropoutMask dropout)
    {
        float[] gradient = new float[_layout.Length];
        var backpropagation = new Backpropagation(_network.Network, negligibleError: 0);
        backpropagation.Run(_batch, dropout, new GradientCollector(gradient));
        backpropagation.MatrixGradient.Values.CopyTo(gradient, 0);
        return gradient;
    }

    /// <summary>
    /// The loss's slope at a weight, or null if a ReLU's kink lies so near that there is no one slope.
    /// </summary>
    private double? FiniteDifference(int weight, DropoutMask dropout)
    {
        float original = _network.Weights[weight];
        _network.Weights[weight] = original + Step;
        double lossAbove = Loss(dropout);
        bool[] activeAbove = ActiveHiddenUnits();
        _network.Weights[weight] = original - Step;
        double lossBelow = Loss(dropout);
        _network.Weights[weight] = original;
        bool crossedKink = !activeAbove.SequenceEqual(ActiveHiddenUnits());
        return crossedKink ? null : (lossAbove - lossBelow) / (2 * Step);
    }

    /// <summary>Which ReLUs were above zero in the last forward pass.</summary>
    private bool[] ActiveHiddenUnits()
    {
        var hidden = new ReadOnlySpan<float>(_network.Network.Hidden, Network.BatchSize * HiddenSize);
        return Array.ConvertAll(hidden.ToArray(), value => value > 0);
    }

    private double Loss(DropoutMask dropout)
    {
        Network network = _network.Network;
        network.Forward(_batch, dropout);
        double loss = 0;
        for (int index = 0; index < _batch.Length; index++)
        {
            loss -= network.PredictWord(_batch[index], index, training: true);
            loss -= network.PredictJump(_batch[index], index);
        }

        return loss;
    }

    /// <summary>The index of a weight of one kind. An embedding is one that an example of the batch uses.</summary>
    private int RandomWeightOf(WeightKind kind)
    {
        NetworkExample example = _batch[_random.Next(_batch.Length)];
        WordRows history = _layout.InputRows(example, _random.Next(NetworkExample.HistoryLength));
        WordRows window = _layout.InputRows(example, Between(NetworkExample.HistoryLength, InputWords));
        WordRows candidate = _layout.ProducedCandidateRows(example.Word);
        int place = _random.Next(NetworkExample.WindowLength);
        WordRows landing = _layout.GivenCandidateRows(example.Window[place]);
        return kind switch
        {
            WeightKind.HistoryWord => InEmbedding(history.Word),
            WeightKind.HistoryEnding => InEmbedding(history.Ending),
            WeightKind.WindowWord => InEmbedding(window.Word),
            WeightKind.WindowEnding => InEmbedding(window.Ending),
            WeightKind.HiddenMatrixFromWords => InHiddenMatrix(_random.Next(FirstCoveredFlag)),
            WeightKind.HiddenMatrixFromCoveredFlags => InHiddenMatrix(FirstCoveredFlag + place),
            WeightKind.HiddenMatrixFromJumpFlags => InHiddenMatrix(FirstJumpFlag + example.JumpIn),
            WeightKind.HiddenBias => InHiddenMatrix(BiasInput),
            WeightKind.OutputMatrix => Between(OutputMatrixStart, MatrixWeights),
            WeightKind.CandidateWord => InEmbedding(candidate.Word),
            WeightKind.CandidateEnding => InEmbedding(candidate.Ending),
            WeightKind.OtherWords => InEmbedding(OtherWordsRow),
            WeightKind.JumpKind => InEmbedding(JumpRow(place + 1, example.IsCovered(place))),
            WeightKind.LandingWord => InEmbedding(landing.Word),
            WeightKind.LandingEnding => InEmbedding(landing.Ending),
            WeightKind.JumpQuery => InEmbedding(JumpQueryRow(example.Word)),
            _ => throw new ArgumentOutOfRangeException(nameof(kind)),
        };
    }

    private int Between(int least, int limit) => least + _random.Next(limit - least);

    private int InEmbedding(int row) => MatrixWeights + (row * EmbeddingSize) + _random.Next(EmbeddingSize);

    private int InHiddenMatrix(int input) => (input * HiddenSize) + _random.Next(HiddenSize);

    private int RandomId() => Between(Vocabulary.FirstWord, VocabularySize);

    private NetworkWord[] RandomSentence() => [.. Enumerable.Range(0, SentenceLength).Select(_ => _words[RandomId()])];

    private NetworkExample[] RandomBatch()
    {
        const int ExamplesPerSentence = SentenceLength + 1;
        var batch = new NetworkExample[Network.BatchSize];
        for (int start = 0; start < batch.Length; start += ExamplesPerSentence)
        {
            int[] positions = [.. Enumerable.Range(0, SentenceLength).Select(_ => _random.Next(SentenceLength))];
            Span<NetworkExample> examples = batch.AsSpan(start, ExamplesPerSentence);
            NetworkExample.FillSentence(RandomSentence(), RandomSentence(), positions, backwards: false, examples);
        }

        return batch;
    }

    /// <summary>
    /// Each word produces more words than a shortlist holds, so some of the batch's are not on theirs.
    /// </summary>
    private Shortlists RandomShortlists()
    {
        long[] pairs = [.. Enumerable.Range(0, 4000).Select(_ => Shortlists.PackPair(RandomId(), RandomId()))];
        return Shortlists.Count(pairs, VocabularySize, _words);
    }

    /// <summary>Adds up the embeddings' gradients, where training would update the embeddings.</summary>
    private readonly struct GradientCollector(float[] gradient) : IEmbeddingGradients
    {
        public void AddOutputRow(int row, float factor, float* vector, float meanSquare)
        {
            Span<float> sums = gradient.AsSpan(MatrixWeights + (row * EmbeddingSize), EmbeddingSize);
            for (int i = 0; i < sums.Length; i++)
            {
                sums[i] += factor * vector[i];
            }
        }

        public void AddInputRow(int row, float* gradient, float meanSquare) =>
            AddOutputRow(row, 1, gradient, meanSquare);
    }
}
