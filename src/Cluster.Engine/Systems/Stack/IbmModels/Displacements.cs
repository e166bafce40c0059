namespace Cluster.Engine.Systems.Stack.IbmModels;

/// <summary>
/// Model 2's alignment probabilities a(i | j, l, m): that the source word at position j of m is produced by the target
/// word at position i of l. A table by all four numbers would be mostly empty. So there is only a weight for each
/// displacement from the diagonal, and a(i | j, l, m) is position i's share of the weights of all l positions.
/// </summary>
internal static class Displacements
{
    /// <summary>Displacements of more source words than this, either way, share the weight of this one.</summary>
    public const int Max = 24;

    /// <summary>The number of weights.</summary>
    public const int Count = (2 * Max) + 1;

    /// <summary>The index of the weight of a displacement.</summary>
    public static int Index(int displacement) => Math.Clamp(displacement, -Max, Max) + Max;

    /// <summary>The index of the weight of target position i for source position j, both counted from 0.</summary>
    public static int Index(int i, int l, int j, int m)
    {
        // The source position opposite the middle of target word i is (i + 0.5) m / l, rounded down.
        int onDiagonal = ((2 * i) + 1) * m / (2 * l);
        return Index(onDiagonal - j);
    }

    /// <summary>The sum of the weights of all the target positions for source position j.</summary>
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
