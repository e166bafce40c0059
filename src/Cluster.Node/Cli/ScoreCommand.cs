using System.CommandLine;
using System.Text;
using System.Text.Json;
using Cluster.Engine.Evaluation;
using Cluster.Engine.Learning.Corpora;
using Cluster.Engine.Primitives;
using Cluster.Engine.Text;
using Cluster.Engine.Work;
using Cluster.Node.Reports;
using static System.FormattableString;

namespace Cluster.Node.Cli;

/// <summary><c>mtc score</c>: scores translations against references, and tests the differences between systems.</summary>
internal static class ScoreCommand
{
    public static Command Create()
    {
        var hypothesis = CommonOptions.Required("--hypothesis", "FILE", "The translations, one a line.");
        var references = CommonOptions.Many(
            "--reference",
            "FILE",
            "Reference translations, line by line. Repeat it for several.",
            required: true
        );
        var metrics = CommonOptions.Many(
            "--metric",
            "NAME,…",
            $"Any of {string.Join(", ", Metric.Names)}. The default is the first four."
        );
        var tokenize = new Option<string>("--tokenize")
        {
            Description = "How words are split, except for chrF and TER. Use zh for Chinese.",
            DefaultValueFactory = _ => "13a",
        };
        tokenize.AcceptOnlyFromAmong([.. ScoreTokenizer.Names]);
        var lowercase = new Option<bool>("--lowercase") { Description = "Ignore case, as TER always does." };
        var compare = CommonOptions.Many(
            "--compare",
            "FILE",
            "Other systems' translations, each tested against the hypothesis for significance."
        );
        var grades = CommonOptions.Optional(
            "--grades",
            "FILE",
            "For sws: A, B, C or - for each word of each line. Without it, sws is approximated from the reference."
        );
        var report = CommonOptions.Optional(
            "--report",
            "FILE",
            "Write an HTML report, with confidence intervals and the best and worst sentences."
        );
        var (json, encoding, seed, threads) = (
            CommonOptions.Json(),
            CommonOptions.Encoding(),
            CommonOptions.Seed(),
            CommonOptions.Threads()
        );
        var command = new Command(
            "score",
            "Score translations with BLEU, chrF, TER, NIST, and measures of word order and sense."
        )
        {
            hypothesis,
            references,
            metrics,
            tokenize,
            lowercase,
            compare,
            grades,
            report,
            json,
            encoding,
            seed,
            threads,
        };
        command.SetAction(call =>
        {
            string[] names = MetricNames(call.GetValue(metrics) ?? []),
                others = call.GetValue(compare) ?? [];
            var options = new MetricOptions(call.GetRequiredValue(tokenize), call.GetValue(lowercase));
            var work = new WorkContext { Threads = call.GetValue(threads) };
            List<string>[] texts = Read(
                [call.GetRequiredValue(hypothesis), .. others, .. call.GetRequiredValue(references)],
                call.GetValue(encoding)
            );
            if (call.GetValue(grades) is { } graded)
            {
                options = options with
                {
                    Grades =
                        others.Length == 0
                            ? Read([call.GetRequiredValue(hypothesis), graded], call.GetValue(encoding))[1]
                            : throw new UsageException(
                                "--grades are those of one hypothesis, so they cannot go with --compare."
                            ),
                };
                WordSense.Check(options.Grades, graded);
            }

            using (AtomicFile? page = HtmlReport.Open(call.GetValue(report), call))
            {
                page?.Stream.Write(
                    ScorePage.Write(
                        [
                            .. others
                                .Prepend(call.GetRequiredValue(hypothesis))
                                .Select((file, index) => (file, (IReadOnlyList<string>)texts[index])),
                        ],
                        texts[(1 + others.Length)..],
                        names,
                        options,
                        call.GetValue(seed),
                        work
                    )
                );
                page?.Commit();
            }

            WarnIfUnspaced(texts[^1], names, options);
            Result[] results =
            [
                .. names.Select(name =>
                {
                    var metric = Metric.Create(name, texts[(1 + others.Length)..], options);
                    var ours = new ScoredText(metric, texts[0], work);
                    return new Result(
                        name,
                        ours.Score,
                        metric.Signature,
                        name == WordOrder.Difference ? WordOrder.BelowOne(ours.Statistics) : null,
                        [
                            .. others.Select(
                                (file, index) =>
                                {
                                    var theirs = new ScoredText(metric, texts[1 + index], work);
                                    return new Comparison(
                                        file,
                                        theirs.Score,
                                        ours.PValue(theirs, call.GetValue(seed), work)
                                    );
                                }
                            ),
                        ]
                    );
                }),
            ];
            using StreamWriter output = Terminal.OpenOutput();
            output.WriteLine(call.GetValue(json) ? ToJson(results) : string.Join('\n', results.SelectMany(ToLines)));
        });
        return command;
    }

    private static string[] MetricNames(string[] lists)
    {
        string[] names =
        [
            .. lists.SelectMany(list => list.ToLowerInvariant().Split(',', StringSplitOptions.TrimEntries)).Distinct(),
        ];
        return names.Except(Metric.Names).FirstOrDefault() is { } unknown
                ? throw new UsageException(
                    $"'{unknown}' is not a metric. Choose from {string.Join(", ", Metric.Names)}."
                )
            : names.Length > 0 ? names
            : [.. Metric.Usual];
    }

    private static List<string>[] Read(string[] paths, string? encoding)
    {
        List<string>[] texts = [.. paths.Select(path => ReadComposed(path, encoding))];
        ParallelText.CheckLengths(paths, texts);
        return texts;
    }

    // An accent must match however it is encoded. sacreBLEU compares code points, so say when that makes a difference.
    private static List<string> ReadComposed(string path, string? encoding)
    {
        List<string> lines = LineReader.ReadAll(path, encoding, Terminal.Note, normalize: false),
            composed = lines.ConvertAll(Characters.Compose);
        if (!composed.SequenceEqual(lines))
        {
            Terminal.Note(
                $"{path} is scored in Unicode form NFC, which changes some of its lines. sacreBLEU does not normalise, so its score may differ."
            );
        }

        return composed;
    }

    private static void WarnIfUnspaced(List<string> reference, string[] names, MetricOptions options)
    {
        if (
            options.Tokenize is not ("zh" or "char")
            && names.Intersect(["bleu", "nist"]).Any()
            && reference.Sum(line => (long)line.Count(c => Characters.IsUnspaced(c)))
                > 4 * reference.Sum(line => line.Count(' ') + 1L)
        )
        {
            Terminal.Note(
                "The reference has few spaces between its words, so word n-grams will rarely match. Use --tokenize zh for Chinese, or char for other scripts."
            );
        }
    }

    private static IEnumerable<string> ToLines(Result result) =>
        [
            Invariant($"{result.Metric, -4} {result.Score, 6:F2}  {result.Signature}")
                + (result.BelowOne is double share ? Invariant($"  below 1: {100 * share:F1}%") : ""),
            .. result.Compared.Select(other =>
                Invariant($"     {other.Score, 6:F2}  p = {other.PValue:F4}  {other.File}")
            ),
        ];

    private static string ToJson(Result[] results)
    {
        var bytes = new MemoryStream();
        using (var json = new Utf8JsonWriter(bytes))
        {
            json.WriteStartObject();
            foreach (Result result in results)
            {
                json.WriteStartObject(result.Metric);
                json.WriteNumber("score", Math.Round(result.Score, 4));
                json.WriteString("signature", result.Signature);
                if (result.BelowOne is double share)
                {
                    json.WriteNumber("below_one", Math.Round(share, 4));
                }

                if (result.Compared.Length > 0)
                {
                    json.WriteStartArray("compared");
                    foreach (Comparison other in result.Compared)
                    {
                        json.WriteStartObject();
                        json.WriteString("file", other.File);
                        json.WriteNumber("score", Math.Round(other.Score, 4));
                        json.WriteNumber("p_value", Math.Round(other.PValue, 4));
                        json.WriteEndObject();
                    }

                    json.WriteEndArray();
                }

                json.WriteEndObject();
            }

            json.WriteEndObject();
        }

        return Encoding.UTF8.GetString(bytes.ToArray());
    }

    private sealed record Result(
        string Metric,
        double Score,
        string Signature,
        double? BelowOne,
        Comparison[] Compared
    );

    private sealed record Comparison(string File, double Score, double PValue);
}
