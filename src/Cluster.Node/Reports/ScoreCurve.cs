using static System.FormattableString;

namespace Cluster.Node.Reports;

/// <summary>
/// Draws the dev score of each round of tuning as a line chart in SVG. It has no axes: each point has its score above
/// it, and its round at the foot of the chart.
/// </summary>
internal static class ScoreCurve
{
    // These are in the units of the view box, in which y grows downwards.
    private const string ViewBox = "0 0 420 160";
    private const double PlotLeft = 25;
    private const double PlotWidth = 370;
    private const double PlotBottom = 130;
    private const double PlotHeight = 110;
    private const double ScoreLabelRise = 7;
    private const double RoundLabelY = 155;

    // Scores that are all equal would otherwise be divided by a range of 0.
    private const double LeastScoreRange = 0.01;

    public static string ToSvg(IReadOnlyList<double> scores)
    {
        double lowest = scores.Min();
        double range = Math.Max(LeastScoreRange, scores.Max() - lowest);
        int gaps = Math.Max(1, scores.Count - 1);
        List<string> points = [];
        List<string> labels = [];
        for (int round = 0; round < scores.Count; round++)
        {
            double x = PlotLeft + (PlotWidth * round / gaps);
            double y = PlotBottom - (PlotHeight * (scores[round] - lowest) / range);
            points.Add(Invariant($"{x:F0},{y:F0}"));
            labels.Add(Label(x, y - ScoreLabelRise, Invariant($"{scores[round]:F2}")));
            labels.Add(Label(x, RoundLabelY, Invariant($"{round + 1}")));
        }

        return $"<svg viewBox=\"{ViewBox}\" role=\"img\" aria-label=\"Score by round\" text-anchor=\"middle\">"
            + $"<polyline points=\"{string.Join(' ', points)}\"/>{string.Concat(labels)}</svg>\n";
    }

    private static string Label(double x, double y, string text) =>
        Invariant($"<text x=\"{x:F0}\" y=\"{y:F0}\">{text}</text>");
}
