using System.Runtime.InteropServices;

namespace Cluster.Engine.Training.Tuning;

/// <summary>
/// The exact line search of Och (2003). As the weights move along a direction, each candidate's model score is a
/// straight line, so a sentence's choice changes only at the corners of those lines' <see cref="UpperEnvelope"/>.
/// Between two corners the corpus score is constant. Sweeping the corners of all sentences from left to right
/// therefore visits every score that the direction can reach. One thread reuses an instance.
/// </summary>
internal sealed class LineSearch(TuningProblem problem)
{
    // Corners closer than this are one corner, because weights of float precision could not land between them.
    private const double Resolution = 1e-6;

    // A step beyond the outermost corner overshoots it by a share of the corner's distance from 0. The distance is
    // padded first, so that a corner at 0 is passed too.
    private const double OvershootShare = 0.1;
    private const double DistancePadding = 0.1;

    private readonly float[] _intercepts = new float[problem.LongestList];
    private readonly float[] _slopes = new float[problem.LongestList];
    private readonly UpperEnvelope _envelope = new();

    // The step at which each corner lies, and beside it what changes there.
    private readonly List<double> _corners = [];
    private readonly List<ChoiceChange> _changes = [];

    /// <summary>
    /// The best score on the line through <paramref name="weights"/>, and a step along <paramref name="direction"/>
    /// that reaches it. Of equal scores it takes the one with the shortest step.
    /// </summary>
    public ScoredStep Search(float[] weights, float[] direction)
    {
        Span<double> statistics = stackalloc double[problem.StatisticCount];
        FindCorners(weights, direction, statistics);
        Span<double> corners = CollectionsMarshal.AsSpan(_corners);
        corners.Sort(CollectionsMarshal.AsSpan(_changes));

        var best = new ScoredStep(0, double.NegativeInfinity);
        for (int next = 0; next <= corners.Length; next++)
        {
            double low = next > 0 ? corners[next - 1] : double.NegativeInfinity;
            double high = next < corners.Length ? corners[next] : double.PositiveInfinity;
            if (high - low > Resolution)
            {
                double score = problem.Objective(statistics);
                double step = StepBetween(low, high);
                bool isEqualButNearer = score == best.Score && Math.Abs(step) < Math.Abs(best.Step);
                if (score > best.Score || isEqualButNearer)
                {
                    best = new ScoredStep(step, score);
                }
            }

            if (next < corners.Length)
            {
                ChoiceChange change = _changes[next];
                CandidateList list = problem.Lists[change.Sentence];
                list.SubtractStatistics(change.OldCandidate, statistics);
                list.AddStatistics(change.NewCandidate, statistics);
            }
        }

        return best;
    }

    /// <summary>A step that is safely inside an interval. It is 0 if the weights are inside already.</summary>
    private static double StepBetween(double low, double high)
    {
        if (low < -Resolution && high > Resolution)
        {
            return 0;
        }

        if (double.IsInfinity(low))
        {
            return high - Overshoot(high);
        }

        if (double.IsInfinity(high))
        {
            return low + Overshoot(low);
        }

        return (low + high) / 2;
    }

    private static double Overshoot(double corner) => OvershootShare * (Math.Abs(corner) + DistancePadding);

    /// <summary>Lists every sentence's corners, and sums the statistics of the choices to the left of them.</summary>
    private void FindCorners(float[] weights, float[] direction, Span<double> leftmostStatistics)
    {
        _corners.Clear();
        _changes.Clear();
        for (int sentence = 0; sentence < problem.Lists.Length; sentence++)
        {
            CandidateList list = problem.Lists[sentence];
            ReadOnlySpan<float> intercepts = list.Scores(weights, _intercepts);
            ReadOnlySpan<float> slopes = list.Scores(direction, _slopes);
            ReadOnlySpan<ScoreLine> envelope = _envelope.Of(intercepts, slopes);
            list.AddStatistics(envelope[0].Candidate, leftmostStatistics);
            for (int i = 1; i < envelope.Length; i++)
            {
                _corners.Add(envelope[i - 1].Crossing(envelope[i]));
                _changes.Add(new ChoiceChange(sentence, envelope[i - 1].Candidate, envelope[i].Candidate));
            }
        }
    }

    /// <summary>How far to move along a direction, and the corpus score there.</summary>
    internal readonly record struct ScoredStep(double Step, double Score);

    private readonly record struct ChoiceChange(int Sentence, int OldCandidate, int NewCandidate);
}
