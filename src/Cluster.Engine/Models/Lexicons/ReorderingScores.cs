namespace Cluster.Engine.Models.Lexicons;

/// <summary>
/// A phrase pair's lexicalised reordering model: natural logs of how likely the pair is to have each
/// <see cref="Orientation"/>, and of how likely the phrase after it is to have each. Tables store it as it is laid out.
/// </summary>
internal readonly record struct ReorderingScores(
    float Monotone,
    float Swap,
    float Discontinuous,
    float NextMonotone,
    float NextSwap,
    float NextDiscontinuous
)
{
    public const int Count = 6;

    /// <summary>The score for the pair's own orientation to the phrase before it.</summary>
    public float Own(Orientation orientation) =>
        orientation switch
        {
            Orientation.Monotone => Monotone,
            Orientation.Swap => Swap,
            _ => Discontinuous,
        };

    /// <summary>The score for the next phrase's orientation to this pair.</summary>
    public float Next(Orientation orientation) =>
        orientation switch
        {
            Orientation.Monotone => NextMonotone,
            Orientation.Swap => NextSwap,
            _ => NextDiscontinuous,
        };
}
