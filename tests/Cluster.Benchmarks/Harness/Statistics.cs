namespace Cluster.Benchmarks.Harness;

/// <summary>Summaries of repeated measurements.</summary>
internal static class Statistics
{
    public static double Median(IEnumerable<double> values)
    {
        double[] sorted = [.. values.Order()];
        return (sorted[sorted.Length / 2] + sorted[(sorted.Length - 1) / 2]) / 2;
    }

    /// <summary>The value that this many hundredths of the others are below.</summary>
    public static double Percentile(IEnumerable<double> values, int percent)
    {
        double[] sorted = [.. values.Order()];
        return sorted[sorted.Length * percent / 100];
    }

    /// <summary>The share of the items that meet a condition, from 0 to 1.</summary>
    public static double Share<T>(IReadOnlyCollection<T> items, Func<T, bool> condition) =>
        (double)items.Count(condition) / items.Count;
}
