using System.Runtime.InteropServices;

namespace Cluster.Engine.Training.Tuning;

/// <summary>
/// Och's exact line search (2003). Along a direction each candidate's score is a line, and a sentence's choice changes only
/// at the corners of the lines' upper envelope. Sweeping all sentences' corners in order visits every distinct corpus score.
/// </summary>
internal sealed class LineSearch(TuningProblem problem)
{
    // Corners closer than this are one corner: weights of float precision could not land between them.
    private const double Resolution = 1e-6;

    private readonly float[] _intercepts = new float[problem.Longest];
    private readonly float[] _slopes = new float[problem.Longest];
    private readonly List<Line> _lines = [];
    private readonly List<double> _positions = [];
    private readonly List<(int Sentence, int From, int To)> _changes = [];

    /// <summary>The best score on the line through <paramref name="weights"/>, and a step that reaches it. Of equal scores it takes the nearest.</summary>
    public (double Step, double Score) Search(float[] weights, float[] direction)
    {
        _positions.Clear();
        _changes.Clear();
        Span<double> sum = stackalloc double[problem.StatisticCount];
        for (int sentence = 0; sentence < problem.Lists.Length; sentence++)
        {
            CandidateList list = problem.Lists[sentence];
            ReadOnlySpan<Line> envelope = Envelope(list.Scores(weights, _intercepts), list.Scores(direction, _slopes));
            list.AddStatistics(envelope[0].Candidate, 1, sum);
            for (int i = 1; i < envelope.Length; i++)
            {
                _positions.Add(envelope[i - 1].Crossing(envelope[i]));
                _changes.Add((sentence, envelope[i - 1].Candidate, envelope[i].Candidate));
            }
        }

        Span<double> positions = CollectionsMarshal.AsSpan(_positions);
        positions.Sort(CollectionsMarshal.AsSpan(_changes));
        (double Step, double Score) best = (0, double.NegativeInfinity);
        for (int next = 0; next <= positions.Length; next++)
        {
            double low = next > 0 ? positions[next - 1] : double.NegativeInfinity;
            double high = next < positions.Length ? positions[next] : double.PositiveInfinity;
            if (high - low > Resolution)
            {
                double score = problem.Objective(sum);
                double step = Inside(low, high);
                best =
                    score > best.Score || (score == best.Score && Math.Abs(step) < Math.Abs(best.Step))
                        ? (step, score)
                        : best;
            }

            if (next < positions.Length)
            {
                (int sentence, int from, int to) = _changes[next];
                problem.Lists[sentence].AddStatistics(from, -1, sum);
                problem.Lists[sentence].AddStatistics(to, 1, sum);
            }
        }

        return best;
    }

    private static double Inside(double low, double high) =>
        low < -Resolution && high > Resolution ? 0
        : double.IsInfinity(low) ? high - (0.1 * (Math.Abs(high) + 0.1))
        : double.IsInfinity(high) ? low + (0.1 * (Math.Abs(low) + 0.1))
        : (low + high) / 2;

    private ReadOnlySpan<Line> Envelope(ReadOnlySpan<float> intercepts, ReadOnlySpan<float> slopes)
    {
        // The flattest line, the steepest, and the best at 0 have two corners, and a line below both is below everywhere.
        // That removes most candidates before the sort.
        int here = CandidateList.Best(intercepts);
        var middle = new Line(slopes[here], intercepts[here], here);
        (Line left, Line right) = (middle, middle);
        for (int i = 0; i < slopes.Length; i++)
        {
            left =
                slopes[i] < left.Slope || (slopes[i] == left.Slope && intercepts[i] > left.Intercept)
                    ? new Line(slopes[i], intercepts[i], i)
                    : left;
            right =
                slopes[i] > right.Slope || (slopes[i] == right.Slope && intercepts[i] > right.Intercept)
                    ? new Line(slopes[i], intercepts[i], i)
                    : right;
        }

        double x1 = left.Slope < middle.Slope ? left.Crossing(middle) : 0;
        double x2 = right.Slope > middle.Slope ? middle.Crossing(right) : 0;
        (double y1, double y2) = (middle.Intercept + (middle.Slope * x1), middle.Intercept + (middle.Slope * x2));
        _lines.Clear();
        _lines.AddRange(left, middle, right);
        for (int i = 0; i < slopes.Length; i++)
        {
            if (intercepts[i] + (slopes[i] * x1) > y1 || intercepts[i] + (slopes[i] * x2) > y2)
            {
                _lines.Add(new Line(slopes[i], intercepts[i], i));
            }
        }

        Span<Line> lines = CollectionsMarshal.AsSpan(_lines);
        lines.Sort();
        int kept = 1;
        foreach (Line line in lines[1..])
        {
            if (line.Slope > lines[kept - 1].Slope)
            {
                while (kept > 1 && lines[kept - 1].Crossing(line) <= lines[kept - 2].Crossing(lines[kept - 1]))
                {
                    kept--;
                }

                lines[kept++] = line;
            }
        }

        return lines[..kept];
    }

    private readonly record struct Line(float Slope, float Intercept, int Candidate) : IComparable<Line>
    {
        public double Crossing(Line steeper) =>
            ((double)Intercept - steeper.Intercept) / ((double)steeper.Slope - Slope);

        public int CompareTo(Line other) =>
            Slope != other.Slope ? (Slope < other.Slope ? -1 : 1)
            : Intercept != other.Intercept ? (Intercept > other.Intercept ? -1 : 1)
            : Candidate - other.Candidate;
    }
}
