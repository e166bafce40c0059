namespace Cluster.Engine.Systems.Stack.IbmModels;

/// <summary>
/// Model 2's alignment probabilities a(i | j, l, m). A table by all four numbers would be mostly empty, so a target
/// position is weighted by how many source words its place on the diagonal lies from the source position.
/// </summary>
internal static class Displacements
{
    public const int Max = 24;
    public const int Count = (2 * Max) + 1;

    /// <summary>The index of the weight of target position i of l for source position j of m, both counted from 0.</summary>
    public static int Index(int i, int l, int j, int m) =>
        Math.Clamp((((2 * i) + 1) * m / (2 * l)) - j, -Max, Max) + Max;

    /// <summary>The sum of the weights of all the target positions.</summary>
    public static float Total(ReadOnlySpan<float> weights, int l, int j, int m)
    {
        float total = 0;
        for (int i = 0; i < l; i++)
        {
            total += weights[Index(i, l, j, m)];
        }

        return total;
    }
}
