using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Cluster.Engine.Systems.Neural.Networks;

/// <summary>
/// Updates dense weights by Adam (Kingma and Ba, 2015). Each weight moves by a running mean of its gradient, divided by
/// the root of a running mean of the gradient's square. Only the second mean is corrected for starting at zero.
/// </summary>
/// <param name="length">The number of weights, which is a multiple of the vector width.</param>
internal sealed unsafe class Adam(int length)
{
    // The paper's two betas, each with its complement. Those are spelled out, as subtracting would round differently.
    private const float MeanDecay = 0.9f;
    private const float MeanUptake = 0.1f;
    private const float SquareDecay = 0.995f;
    private const float SquareUptake = 0.005f;

    // Keeps the means of a weight that is never used from shrinking into slow, subnormal numbers.
    private const float Floor = 1e-10f;

    // Below this, the share of the starting value counts as none.
    private const float NegligibleShare = 1e-6f;

    private readonly PinnedBuffer _means = PinnedBuffer.Zeroed(length);
    private readonly PinnedBuffer _meanSquares = PinnedBuffer.Zeroed(length);

    // The share of each mean square that is still its starting value of zero.
    private float _startingShare = 1;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Update(float* weights, float* gradient, float rate)
    {
        _startingShare = _startingShare < NegligibleShare ? 0 : _startingShare * SquareDecay;
        float correctedRate = rate * MathF.Sqrt(1 - _startingShare);
        var floor = Vector256.Create(Floor);
        float* means = _means.Address;
        float* meanSquares = _meanSquares.Address;
        for (int i = 0; i < length; i += Matrices.Lanes)
        {
            Vector256<float> slope = Vector256.Load(gradient + i) + floor;
            Vector256<float> mean = (MeanDecay * Vector256.Load(means + i)) + (MeanUptake * slope);
            Vector256<float> decayedSquare = SquareDecay * Vector256.Load(meanSquares + i);
            Vector256<float> meanSquare = decayedSquare + (SquareUptake * slope * slope) + floor;
            mean.Store(means + i);
            meanSquare.Store(meanSquares + i);

            Vector256<float> step = correctedRate * mean / Vector256.Sqrt(meanSquare);
            (Vector256.Load(weights + i) - step).Store(weights + i);
        }
    }
}
