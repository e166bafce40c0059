namespace Cluster.Engine.Learning;

/// <summary>
/// What modified Kneser-Ney smoothing subtracts from a count of one, of two, and of three or more, to leave probability
/// for events that were never seen (Chen and Goodman, 1998). Language models and phrase tables both use it.
/// </summary>
internal readonly record struct Discounts(double One, double Two, double More)
{
    /// <summary>For data too small or too repetitive to estimate from.</summary>
    public static Discounts Fallback => new(0.5, 1, 1.5);

    /// <summary>The paper's estimate, or null if the data does not give three positive discounts.</summary>
    /// <param name="countsOfCounts">At index k, for k from 1 to 4, how many events were seen exactly k times.</param>
    public static Discounts? Estimate(ReadOnlySpan<long> countsOfCounts)
    {
        long n1 = countsOfCounts[1];
        long n2 = countsOfCounts[2];
        long n3 = countsOfCounts[3];
        long n4 = countsOfCounts[4];
        if (n1 == 0 || n2 == 0 || n3 == 0)
        {
            return null;
        }

        double y = n1 / (n1 + (2.0 * n2));
        var discounts = new Discounts(
            One: 1 - (2 * y * n2 / n1),
            Two: 2 - (3 * y * n3 / n2),
            More: 3 - (4 * y * n4 / n3)
        );
        return discounts is { One: > 0, Two: > 0, More: > 0 } ? discounts : null;
    }

    /// <summary>What to subtract from this count.</summary>
    public double For(int count) =>
        count switch
        {
            0 => 0,
            1 => One,
            2 => Two,
            _ => More,
        };
}
