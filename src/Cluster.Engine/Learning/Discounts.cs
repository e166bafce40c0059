namespace Cluster.Engine.Learning;

/// <summary>What modified Kneser-Ney smoothing takes from counts of one, two, and three or more (Chen and Goodman, 1998).</summary>
internal readonly record struct Discounts(double One, double Two, double More)
{
    /// <summary>For data too small or too repetitive to estimate from.</summary>
    public static Discounts Fallback => new(0.5, 1, 1.5);

    /// <summary>Estimates from how many events were seen k times, for k from 1 to 4 at index k. Null if they do not allow it.</summary>
    public static Discounts? Estimate(ReadOnlySpan<long> seen)
    {
        if (seen[1] == 0 || seen[2] == 0 || seen[3] == 0)
        {
            return null;
        }

        double y = seen[1] / (seen[1] + (2.0 * seen[2]));
        var discounts = new Discounts(
            1 - (2 * y * seen[2] / seen[1]),
            2 - (3 * y * seen[3] / seen[2]),
            3 - (4 * y * seen[4] / seen[3])
        );
        return discounts is { One: > 0, Two: > 0, More: > 0 } ? discounts : null;
    }

    public double For(int count) =>
        count switch
        {
            0 => 0,
            1 => One,
            2 => Two,
            _ => More,
        };
}
