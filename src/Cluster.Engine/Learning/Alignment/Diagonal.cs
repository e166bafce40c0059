namespace Cluster.Engine.Learning.Alignment;

/// <summary>A mild preference for links between words at about the same relative position, used until jumps are learned.</summary>
internal static class Diagonal
{
    private const float Tension = 3;

    public static float Weight(int i, int length, int j, int otherLength) =>
        1 / (1 + (Tension * Math.Abs(((i + 0.5f) / length) - ((j + 0.5f) / otherLength))));
}
