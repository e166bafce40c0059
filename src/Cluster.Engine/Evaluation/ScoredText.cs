using Cluster.Engine.Primitives;
using Cluster.Engine.Work;

namespace Cluster.Engine.Evaluation;

/// <summary>
/// One system's output under a metric: its corpus score, and how far that score can be trusted. It keeps the statistics
/// of each line, so the two tests can recombine lines thousands of times without reading text again. Each trial has its
/// own random numbers, so the number of threads changes no result.
/// </summary>
internal sealed class ScoredText
{
    /// <summary>The number of trials behind a <see cref="PValue"/>.</summary>
    public const int Trials = 10_000;

    private const int BootstrapSamples = 1000;

    // A 95% interval leaves out 2.5% of the samples at each end.
    private const int SamplesInTail = 25;

    // A trial that ties with the observed difference must count, whichever way rounding takes it.
    private const double TieTolerance = 1e-9;

    private readonly Metric _metric;
    private readonly double[][] _lineStatistics;
    private readonly double[] _totals;

    public ScoredText(Metric metric, IReadOnlyList<string> hypotheses, WorkContext work)
    {
        _metric = metric;
        _lineStatistics = new double[hypotheses.Count][];
        work.For(hypotheses.Count, line =>
        {
            _lineStatistics[line] = new double[metric.StatisticCount];
            metric.Collect(line, hypotheses[line], _lineStatistics[line]);
        });

        _totals = new double[metric.StatisticCount];
        foreach (double[] statistics in _lineStatistics)
        {
            Add(_totals, statistics);
        }
    }

    public double Score => _metric.Score(_totals);

    /// <summary>The sum of all the lines' statistics.</summary>
    public ReadOnlySpan<double> Statistics => _totals;

    /// <summary>The score of one line alone.</summary>
    public double ScoreOf(int line) => _metric.Score(_lineStatistics[line]);

    /// <summary>
    /// The 95% confidence interval by bootstrap resampling (Koehn, 2004), which scores many test sets that are drawn
    /// from the lines with replacement.
    /// </summary>
    public ConfidenceInterval Interval(int seed, WorkContext work)
    {
        double[] scores = new double[BootstrapSamples];
        work.For(BootstrapSamples, sample => scores[sample] = ScoreResampled(seed, sample));
        Array.Sort(scores);
        return new ConfidenceInterval(scores[SamplesInTail], scores[^(SamplesInTail + 1)]);
    }

    /// <summary>
    /// The two-sided p-value of the difference from another system, by paired approximate randomisation (Riezler and
    /// Maxwell, 2005): how often swapping the two outputs of each line at random gives a difference at least as large.
    /// </summary>
    public double PValue(ScoredText other, int seed, WorkContext work)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(other._lineStatistics.Length, _lineStatistics.Length);
        double[][] gainsBySwapping = [.. other._lineStatistics.Zip(_lineStatistics, Difference)];
        double observed = Math.Abs(Score - other.Score) - TieTolerance;
        int trialsAsLarge = 0;
        work.For(Trials, trial =>
        {
            if (DifferenceAfterSwaps(other, gainsBySwapping, seed, trial) >= observed)
            {
                Interlocked.Increment(ref trialsAsLarge);
            }
        });

        // The real outputs count as one more trial, so the result is never 0.
        return (trialsAsLarge + 1.0) / (Trials + 1);
    }

    private static void Add(double[] sum, double[] values)
    {
        for (int i = 0; i < sum.Length; i++)
        {
            sum[i] += values[i];
        }
    }

    private static double[] Difference(double[] from, double[] subtracted)
    {
        double[] difference = new double[from.Length];
        for (int i = 0; i < difference.Length; i++)
        {
            difference[i] = from[i] - subtracted[i];
        }

        return difference;
    }

    private double ScoreResampled(int seed, int sample)
    {
        var random = SeededRandom.For(seed, sample);
        double[] totals = new double[_totals.Length];
        for (int drawn = 0; drawn < _lineStatistics.Length; drawn++)
        {
            Add(totals, _lineStatistics[random.Next(_lineStatistics.Length)]);
        }

        return _metric.Score(totals);
    }

    /// <summary>
    /// How far apart the two systems' scores are once a coin has decided for each line whether they swap outputs. What
    /// this system's statistics gain by a swap, the other's lose.
    /// </summary>
    private double DifferenceAfterSwaps(ScoredText other, double[][] gainsBySwapping, int seed, int trial)
    {
        var random = SeededRandom.For(seed, trial);
        double[] totalGain = new double[_totals.Length];
        foreach (double[] gain in gainsBySwapping)
        {
            bool swaps = (random.NextBits() & 1) != 0;
            if (swaps)
            {
                Add(totalGain, gain);
            }
        }

        double[] ours = [.. _totals];
        Add(ours, totalGain);
        double[] theirs = Difference(other._totals, totalGain);
        return Math.Abs(_metric.Score(ours) - _metric.Score(theirs));
    }
}
