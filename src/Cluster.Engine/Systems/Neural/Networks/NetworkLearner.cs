using Cluster.Engine.Primitives;
using static Cluster.Engine.Systems.Neural.Networks.NetworkLayout;

namespace Cluster.Engine.Systems.Neural.Networks;

/// <summary>
/// Learns one <see cref="Network"/> on one thread, by stochastic gradient descent with dropout. It starts from random
/// weights. For each batch, <see cref="Backpropagation"/> finds the gradients, <see cref="AdaGrad"/> updates the
/// embeddings that were used, and <see cref="Adam"/> updates the two matrices.
/// </summary>
internal sealed unsafe class NetworkLearner
{
    // The rates, the dropout and the embeddings' starting range were chosen on held-out pairs.
    private const float MatrixRate = 0.001f;
    private const float EmbeddingRate = 0.08f;
    private const float DropoutRate = 0.2f;
    private const float EmbeddingRange = 0.2f;

    // A candidate whose probability is this near to correct is not learned from.
    private const float NegligibleError = 0.002f;

    // Drawing a mask for every batch would be slow, so each batch reads one long mask from one of this many offsets.
    private const int DropoutOffsets = 1 << 14;

    private readonly SeededRandom _random;
    private readonly PinnedBuffer _weights;
    private readonly PinnedBuffer _dropoutFactors;
    private readonly Network _network;
    private readonly Backpropagation _backpropagation;
    private readonly Adam _adam = new(MatrixWeights);
    private readonly float[] _adaGradSums;

    public NetworkLearner(NetworkLayout layout, ShortlistView shortlists, SeededRandom random)
    {
        _random = random;
        _weights = RandomWeights(layout, random);
        _dropoutFactors = RandomDropoutFactors(random);
        _network = new Network(layout, _weights.Address, shortlists);
        _backpropagation = new Backpropagation(_network, NegligibleError);
        _adaGradSums = AdaGrad.NewSquareSums(layout.Rows);
    }

    /// <summary>The weights so far, as <see cref="NetworkLayout"/> arranges them.</summary>
    public float[] Weights => _weights.Values;

    /// <summary>Learns from one full batch.</summary>
    /// <param name="batch">Exactly <see cref="Network.BatchSize"/> examples.</param>
    /// <param name="rateFactor">
    /// Scales the learning rates. It should fall from 1 to 0 over the whole of training.
    /// </param>
    public void Learn(ReadOnlySpan<NetworkExample> batch, float rateFactor)
    {
        var dropout = new DropoutMask(_dropoutFactors.Address + _random.Next(DropoutOffsets));
        var adaGrad = new AdaGrad(_network.Embeddings, _adaGradSums, EmbeddingRate * rateFactor);
        _backpropagation.Run(batch, dropout, adaGrad);
        _adam.Update(_weights.Address, _backpropagation.MatrixGradient.Address, MatrixRate * rateFactor);
    }

    /// <summary>
    /// A matrix's range shrinks with its number of inputs. That before the ReLUs is He initialisation.
    /// </summary>
    private static PinnedBuffer RandomWeights(NetworkLayout layout, SeededRandom random)
    {
        var buffer = PinnedBuffer.Zeroed(layout.Length);
        Span<float> weights = buffer.Values;
        FillUniformly(weights[..OutputMatrixStart], MathF.Sqrt(6f / InputSize), random);
        FillUniformly(weights[OutputMatrixStart..MatrixWeights], MathF.Sqrt(1f / HiddenSize), random);
        FillUniformly(weights[MatrixWeights..], EmbeddingRange, random);
        return buffer;
    }

    private static void FillUniformly(Span<float> weights, float range, SeededRandom random)
    {
        foreach (ref float weight in weights)
        {
            weight = range * (float)((2 * random.NextDouble()) - 1);
        }
    }

    private static PinnedBuffer RandomDropoutFactors(SeededRandom random)
    {
        var buffer = PinnedBuffer.Zeroed(DropoutMask.Length + DropoutOffsets);
        foreach (ref float factor in buffer.Values.AsSpan())
        {
            factor = random.NextDouble() < DropoutRate ? 0 : 1 / (1 - DropoutRate);
        }

        return buffer;
    }
}
