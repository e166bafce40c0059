using static Cluster.Engine.Systems.Neural.Networks.NetworkLayout;

namespace Cluster.Engine.Systems.Neural.Networks;

/// <summary>
/// The factors by which dropout multiplies each value of a full batch's input and hidden layers. A factor is 0 for a
/// value that is dropped, and above 1 for one that is kept, so that the mean stays the same. The default mask has null
/// pointers, and drops nothing.
/// </summary>
internal readonly unsafe struct DropoutMask(float* factors)
{
    /// <summary>The number of factors in a mask.</summary>
    public const int Length = Network.BatchSize * (InputSize + HiddenSize);

    public float* Input { get; } = factors;

    public float* Hidden { get; } = factors + (Network.BatchSize * InputSize);
}
