using System.CommandLine;
using System.Net;
using System.Text;
using Cluster.Engine.Evaluation;
using Cluster.Engine.Primitives;
using Cluster.Engine.Work;
using Cluster.Node.Cli;
using static System.FormattableString;

namespace Cluster.Node.Reports;

/// <summary>One self-contained HTML file. Everything that it is given is text, and is escaped here.</summary>
internal sealed class HtmlReport
{
    private const int Listed = 10;

    private readonly StringBuilder _html = new();

    public HtmlReport(string title) =>
        _html.Append(
            Invariant(
                $$"""
                <!doctype html>
                <html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
                <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'"><title>{{Escape(
                    title
                )}}</title>
                <style>
                :root { color-scheme: light dark } body { font: 16px/1.5 system-ui, sans-serif; max-width: 60rem; margin: 2rem auto; padding: 0 1rem }
                table { border-collapse: collapse } th, td { text-align: left; vertical-align: top; padding: .3rem 1.5rem .3rem 0; border-bottom: 1px solid #8884; overflow-wrap: break-word }
                svg { width: 100%; max-width: 30rem; font-size: 11px; fill: currentColor } polyline { fill: none; stroke: #2f6fde; stroke-width: 2 }
                </style><h1>{{Escape(title)}}</h1>

                """
            )
        );

    /// <summary>Opens the file before the work, so that a wrong path costs nothing. It may be none of the call's other files.</summary>
    public static AtomicFile? Open(string? path, ParseResult call)
    {
        List<string> others = [.. call.Tokens.Select(token => token.Value)];
        if (path is not null && others.Remove(path))
        {
            ModelOptions.ProtectInputs(path, others);
        }

        return path is null ? null : new AtomicFile(path);
    }

    public void Table(string heading, string[] columns, IEnumerable<string[]> rows)
    {
        static string Row(string cell, string[] texts) =>
            $"<tr>{string.Concat(texts.Select(text => $"<{cell} dir=\"auto\">{Escape(text)}</{cell}>"))}</tr>\n";
        string body = string.Concat(rows.Select(row => Row("td", row)));
        _html.Append(
            $"<h2>{Escape(heading)}</h2>\n"
                + (body.Length == 0 ? "<p>None.</p>\n" : $"<table>{Row("th", columns)}{body}</table>\n")
        );
    }

    public void Curve(string heading, IReadOnlyList<double> scores)
    {
        (double low, double range) = (scores.Min(), Math.Max(0.01, scores.Max() - scores.Min()));
        (double X, double Y)[] points =
        [
            .. scores.Select(
                (score, round) =>
                    (25 + (370.0 * round / Math.Max(1, scores.Count - 1)), 130 - (110 * (score - low) / range))
            ),
        ];
        _html.Append(
            $"<h2>{Escape(heading)}</h2>\n<svg viewBox=\"0 0 420 160\" role=\"img\" aria-label=\"Score by round\" text-anchor=\"middle\">"
                + $"<polyline points=\"{string.Join(' ', points.Select(point => Invariant($"{point.X:F0},{point.Y:F0}")))}\"/>"
                + string.Concat(
                    points.Select(
                        (point, round) =>
                            Invariant(
                                $"<text x=\"{point.X:F0}\" y=\"{point.Y - 7:F0}\">{scores[round]:F2}</text><text x=\"{point.X:F0}\" y=\"155\">{round + 1}</text>"
                            )
                    )
                )
                + "</svg>\n"
        );
    }

    public void Commonest(string heading, IEnumerable<string> words) =>
        Table(
            heading,
            ["Word", "Times"],
            words
                .CountBy(word => word)
                .OrderByDescending(word => word.Value)
                .Take(2 * Listed)
                .Select(word => new[] { word.Key, Invariant($"{word.Value}") })
        );

    public void Scores(
        IEnumerable<(string Name, IReadOnlyList<string> Lines)> systems,
        IEnumerable<Metric> metrics,
        int seed,
        WorkContext work
    ) =>
        Table(
            "Scores",
            ["Translation", "Metric", "Score", "95% confidence interval", "Signature"],
            metrics.SelectMany(metric =>
                systems.Select(system =>
                {
                    var text = new ScoredText(metric, system.Lines, work);
                    (double low, double high) = text.Interval(seed, work);
                    return new[]
                    {
                        system.Name,
                        metric.Name,
                        Invariant($"{text.Score:F2}"),
                        Invariant($"{low:F2} to {high:F2}"),
                        metric.Signature,
                    };
                })
            )
        );

    public void Extremes(
        IReadOnlyList<string>? sources,
        IReadOnlyList<string> translations,
        IReadOnlyList<IReadOnlyList<string>> references,
        WorkContext work
    )
    {
        var text = new ScoredText(Metric.Create("chrf", references, new MetricOptions()), translations, work);
        int[] ranked =
        [
            .. Enumerable
                .Range(0, translations.Count)
                .Where(line => references[0][line].Length > 0)
                .OrderByDescending(line => (text.ScoreOf(line), references[0][line].Length)),
        ];
        foreach (
            (string heading, IEnumerable<int> lines) in new[]
            {
                ("Best sentences", ranked.Take(Listed)),
                ("Worst sentences", Enumerable.Reverse(ranked).Take(Listed)),
            }
        )
        {
            Table(
                heading,
                ["Line", "chrF", .. sources is null ? [] : (string[])["Source"], "Translation", "Reference"],
                lines.Select(line =>
                    (string[])
                        [
                            Invariant($"{line + 1}"),
                            Invariant($"{text.ScoreOf(line):F1}"),
                            .. sources is null ? [] : (string[])[sources[line]],
                            translations[line],
                            references[0][line],
                        ]
                )
            );
        }
    }

    public byte[] ToBytes() => Encoding.UTF8.GetBytes($"{_html}</html>\n");

    private static string Escape(string text) => WebUtility.HtmlEncode(text);
}
