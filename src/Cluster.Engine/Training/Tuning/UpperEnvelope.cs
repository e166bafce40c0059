using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Cluster.Engine.Training.Tuning;

/// <summary>
/// Finds the upper envelope of a set of lines: the lines that are highest somewhere, from left to right. It sorts the
/// lines by slope and drops each that its neighbours cover, as a convex hull is built. One thread reuses an instance.
/// </summary>
internal sealed class UpperEnvelope
{
    private readonly List<ScoreLine> _lines = [];

    /// <summary>The envelope of one line for each candidate. The next call overwrites the result.</summary>
    public ReadOnlySpan<ScoreLine> Of(ReadOnlySpan<float> intercepts, ReadOnlySpan<float> slopes)
    {
        CollectContenders(intercepts, slopes);
        Span<ScoreLine> lines = CollectionsMarshal.AsSpan(_lines);
        lines.Sort();

        // The front of the span is a stack, which holds the envelope of the lines so far.
        int kept = 1;
        foreach (ScoreLine line in lines[1..])
        {
            // Of parallel lines the highest is sorted first, and hides the others.
            if (line.Slope > lines[kept - 1].Slope)
            {
                while (kept > 1 && IsCovered(lines[kept - 1], lines[kept - 2], line))
                {
                    kept--;
                }

                lines[kept] = line;
                kept++;
            }
        }

        return lines[..kept];
    }

    /// <summary>Whether a steeper line overtakes this one no later than this one overtakes a flatter line.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsCovered(ScoreLine line, ScoreLine flatter, ScoreLine steeper) =>
        line.Crossing(steeper) <= flatter.Crossing(line);

    /// <summary>
    /// Leaves out most lines before the sort. Three lines are sure to be on the envelope: the highest at the far left,
    /// at 0, and at the far right. They meet in two corners, and a line that is below both is below them everywhere.
    /// </summary>
    private void CollectContenders(ReadOnlySpan<float> intercepts, ReadOnlySpan<float> slopes)
    {
        int highestAtZero = CandidateList.ArgMax(intercepts);
        var middle = new ScoreLine(slopes[highestAtZero], intercepts[highestAtZero], highestAtZero);
        ScoreLine left = middle;
        ScoreLine right = middle;
        for (int i = 0; i < slopes.Length; i++)
        {
            var line = new ScoreLine(slopes[i], intercepts[i], i);
            if (line.Slope < left.Slope || line.IsParallelAndAbove(left))
            {
                left = line;
            }

            if (line.Slope > right.Slope || line.IsParallelAndAbove(right))
            {
                right = line;
            }
        }

        double leftCorner = left.Slope < middle.Slope ? left.Crossing(middle) : 0;
        double rightCorner = right.Slope > middle.Slope ? middle.Crossing(right) : 0;
        double leftHeight = middle.At(leftCorner);
        double rightHeight = middle.At(rightCorner);
        _lines.Clear();
        _lines.AddRange(left, middle, right);
        for (int i = 0; i < slopes.Length; i++)
        {
            var line = new ScoreLine(slopes[i], intercepts[i], i);
            if (line.At(leftCorner) > leftHeight || line.At(rightCorner) > rightHeight)
            {
                _lines.Add(line);
            }
        }
    }
}
