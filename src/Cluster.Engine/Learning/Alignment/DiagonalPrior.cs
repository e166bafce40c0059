namespace Cluster.Engine.Learning.Alignment;

/// <summary>
/// A mild preference for links between words at about the same relative position in their sentences. The aligner uses
/// it until it has learned a <see cref="JumpModel"/>. The weight falls as a hyperbola and not exponentially, so even a
/// far link stays possible. Changing it changes every trained model.
/// </summary>
internal static class DiagonalPrior
{
    /// <summary>How fast the weight falls with distance. Links between opposite ends get about a quarter.</summary>
    private const float Tension = 3;

    /// <summary>The weight of a link, which is 1 on the diagonal and is not normalised.</summary>
    public static float Weight(int position, int length, int otherPosition, int otherLength)
    {
        float relative = (position + 0.5f) / length;
        float otherRelative = (otherPosition + 0.5f) / otherLength;
        return 1 / (1 + (Tension * Math.Abs(relative - otherRelative)));
    }
}
