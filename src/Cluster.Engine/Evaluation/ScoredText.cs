using Cluster.Engine.Primitives;
using Cluster.Engine.Work;

namespace Cluster.Engine.Evaluation;

/// <summary>One system's output under a metric: its statistics line by line, and its corpus score.</summary>
internal sealed class ScoredText
{
    public const int Trials = 10_000;

    private readonly Metric _metric;
    private readonly double[][] _lines;
    private readonly double[] _sum;

    public ScoredText(Metric metric, IReadOnlyList<string> hypotheses, WorkContext work)
    {
        _metric = metric;
        _lines = new double[hypotheses.Count][];
        _sum = new double[metric.StatisticCount];
        work.For(_lines.Length, line => metric.Collect(line, hypotheses[line], _lines[line] = new double[_sum.Length]));
        foreach (double[] line in _lines)
        {
            Add(_sum, line, 1);
        }
    }

    public double Score => _metric.Score(_sum);

    public ReadOnlySpan<double> Statistics => _sum;

    public double ScoreOf(int line) => _metric.Score(_lines[line]);

    /// <summary>The 95% confidence interval, by drawing the lines again with replacement a thousand times (Koehn, 2004).</summary>
    public (double Low, double High) Interval(int seed, WorkContext work)
    {
        double[] scores = new double[1000];
        work.For(scores.Length, trial =>
        {
            (var random, double[] sum) = (SeededRandom.For(seed, trial), new double[_sum.Length]);
            Array.ForEach(_lines, _ => Add(sum, _lines[random.Next(_lines.Length)], 1));
            scores[trial] = _metric.Score(sum);
        });
        Array.Sort(scores);
        return (scores[25], scores[^26]);
    }

    /// <summary>
    /// The two-sided p-value of the difference from another system, by paired approximate randomisation (Riezler and
    /// Maxwell, 2005): how often swapping the two outputs of each line at random gives a difference at least as large.
    /// </summary>
    public double PValue(ScoredText other, int seed, WorkContext work)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(other._lines.Length, _lines.Length);
        double[][] swaps = [.. _lines.Zip(other._lines, (ours, theirs) => theirs.Zip(ours, (a, b) => a - b).ToArray())];

        // A trial that ties must count, whichever way rounding takes it.
        double observed = Math.Abs(Score - other.Score) - 1e-9;
        int asLarge = 0;
        work.For(Trials, trial =>
        {
            var random = SeededRandom.For(seed, trial);
            double[] moved = new double[_sum.Length],
                ours = [.. _sum],
                theirs = [.. other._sum];
            foreach (double[] swap in swaps)
            {
                if ((random.NextBits() & 1) != 0)
                {
                    Add(moved, swap, 1);
                }
            }

            Add(ours, moved, 1);
            Add(theirs, moved, -1);
            if (Math.Abs(_metric.Score(ours) - _metric.Score(theirs)) >= observed)
            {
                Interlocked.Increment(ref asLarge);
            }
        });
        return (asLarge + 1.0) / (Trials + 1);
    }

    private static void Add(double[] sum, double[] values, int sign)
    {
        for (int i = 0; i < sum.Length; i++)
        {
            sum[i] += sign * values[i];
        }
    }
}
