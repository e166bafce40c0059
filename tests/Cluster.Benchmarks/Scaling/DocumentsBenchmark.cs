using System.Net;
using Cluster.Benchmarks.Harness;

namespace Cluster.Benchmarks.Scaling;

/// <summary>
/// Whether a document's time grows faster than its size. The time to start and open the model is measured on a document
/// of one paragraph and taken off, since it would hide the growth.
/// </summary>
internal static class DocumentsBenchmark
{
    private const int SmallParagraphs = 2000;
    private const int LargeParagraphs = 20_000;

    private static readonly Template[] Templates =
    [
        new("a.html", "<html>", text => $"<p><b>le</b> {text}</p>", "</html>"),
        new("a.md", "", text => $"**le** {text}\n", ""),
        new(
            "a.xlf",
            "<xliff version='1.2'><file><body>",
            text => $"<trans-unit><source><g id='1'>le</g> {text}</source></trans-unit>",
            "</body></file></xliff>"
        ),
    ];

    public static void Run(Bench bench)
    {
        string[] lines = Array.ConvertAll(Corpus.Hansards.Lines(bench, "bulk", "fr"), line =>
            WebUtility.HtmlEncode(line)
        );
        Table.Header(
            "Format",
            "Starting, s",
            $"{SmallParagraphs:N0} paragraphs, s",
            $"{LargeParagraphs:N0}, s",
            "Ratio"
        );
        foreach (Template template in Templates)
        {
            double starting = Seconds(bench, template, lines[..1]);
            double small = Seconds(bench, template, lines[..SmallParagraphs]) - starting;
            double large = Seconds(bench, template, lines[..LargeParagraphs]) - starting;
            Table.Row(template.FileName, $"{starting:F1}", $"{small:F1}", $"{large:F1}", $"{large / small:F1}");
        }
    }

    private static double Seconds(Bench bench, Template template, string[] lines)
    {
        string input = bench.WriteScratchFile(
            template.FileName,
            [template.Start, .. lines.Select(template.Paragraph), template.End]
        );
        return bench
            .RunMtc(["translate", "--model", bench.HansardsModel, "--input", input], output: input + ".out")
            .Seconds;
    }

    /// <summary>A document in one format, with an inline element in each paragraph.</summary>
    private sealed record Template(string FileName, string Start, Func<string, string> Paragraph, string End);
}
