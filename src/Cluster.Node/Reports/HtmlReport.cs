using System.Net;
using System.Text;

namespace Cluster.Node.Reports;

/// <summary>
/// Builds one HTML file of headed tables and charts. It needs no other file and runs no script, so it can be mailed.
/// Everything that it is given is plain text, and is escaped here.
/// </summary>
internal sealed class HtmlReport
{
    private const string Head =
        "<!doctype html>\n"
        + "<html lang=\"en\"><meta charset=\"utf-8\">"
        + "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
        + "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\">";

    private const string Style =
        ":root { color-scheme: light dark } "
        + "body { font: 16px/1.5 system-ui, sans-serif; max-width: 60rem; margin: 2rem auto; padding: 0 1rem }\n"
        + "table { border-collapse: collapse } "
        + "th, td { text-align: left; vertical-align: top; padding: .3rem 1.5rem .3rem 0; "
        + "border-bottom: 1px solid #8884; overflow-wrap: break-word }\n"
        + "svg { width: 100%; max-width: 30rem; font-size: 11px; fill: currentColor } "
        + "polyline { fill: none; stroke: #2f6fde; stroke-width: 2 }\n";

    private readonly StringBuilder _html = new();

    public HtmlReport(string title)
    {
        string escaped = Escape(title);
        string top = $"{Head}<title>{escaped}</title>\n<style>\n{Style}</style><h1>{escaped}</h1>\n";
        _html.Append(top);
    }

    /// <summary>Adds a table, or the word "None" if it has no rows.</summary>
    public void AddTable(string heading, IReadOnlyList<string> columns, IEnumerable<IReadOnlyList<string>> rows)
    {
        AddHeading(heading);
        string body = string.Concat(rows.Select(cells => Row("td", cells)));
        if (body.Length == 0)
        {
            _html.Append("<p>None.</p>\n");
        }
        else
        {
            _html.Append("<table>").Append(Row("th", columns)).Append(body).Append("</table>\n");
        }
    }

    /// <summary>Adds a chart of the score in each round, of which there must be at least one.</summary>
    public void AddCurve(string heading, IReadOnlyList<double> scores)
    {
        AddHeading(heading);
        _html.Append(ScoreCurve.ToSvg(scores));
    }

    /// <summary>The finished file, in UTF-8.</summary>
    public byte[] ToBytes() => Encoding.UTF8.GetBytes($"{_html}</html>\n");

    private static string Row(string cellTag, IReadOnlyList<string> cells)
    {
        // With dir="auto", a browser lays out a cell of Arabic or Hebrew from right to left.
        IEnumerable<string> elements = cells.Select(text => $"<{cellTag} dir=\"auto\">{Escape(text)}</{cellTag}>");
        return $"<tr>{string.Concat(elements)}</tr>\n";
    }

    private static string Escape(string text) => WebUtility.HtmlEncode(text);

    private void AddHeading(string text) => _html.Append("<h2>").Append(Escape(text)).Append("</h2>\n");
}
