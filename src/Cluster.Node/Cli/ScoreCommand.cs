using System.CommandLine;
using System.Text;
using System.Text.Json;
using Cluster.Engine;
using Cluster.Engine.Corpora;
using Cluster.Engine.Evaluation;
using Cluster.Engine.Text;
using static System.FormattableString;

namespace Cluster.Node.Cli;

/// <summary><c>mtc score</c>: scores translations against references, and tests the differences between systems.</summary>
internal static class ScoreCommand
{
    public static Command Create()
    {
        var hypothesis = CommonOptions.Required("--hypothesis", "FILE", "The translations, one a line.");
        var references = CommonOptions.Many("--reference", "FILE", "Reference translations, line by line. Repeat it for several.", required: true);
        var metrics = CommonOptions.Many("--metric", "NAME,…", $"Any of {string.Join(", ", Metric.Names)}. The default is all of them.");
        var tokenize = new Option<string>("--tokenize") { Description = "How BLEU and NIST split words. Use zh for Chinese.", DefaultValueFactory = _ => "13a" };
        tokenize.AcceptOnlyFromAmong([.. ScoreTokenizer.Names]);
        var lowercase = new Option<bool>("--lowercase") { Description = "Ignore case, as TER always does." };
        var compare = CommonOptions.Many("--compare", "FILE", "Other systems' translations, each tested against the hypothesis for significance.");
        var (json, encoding, seed, threads) = (CommonOptions.Json(), CommonOptions.Encoding(), CommonOptions.Seed(), CommonOptions.Threads());
        var command = new Command("score", "Score translations with BLEU, chrF, TER and NIST.")
        {
            hypothesis, references, metrics, tokenize, lowercase, compare, json, encoding, seed, threads,
        };
        command.SetAction(call =>
        {
            string[] names = MetricNames(call.GetValue(metrics) ?? []), others = call.GetValue(compare) ?? [];
            var options = new MetricOptions(call.GetRequiredValue(tokenize), call.GetValue(lowercase));
            var work = new WorkContext { Threads = call.GetValue(threads) };
            List<string>[] texts = Read([call.GetRequiredValue(hypothesis), .. others, .. call.GetRequiredValue(references)], call.GetValue(encoding));
            WarnIfUnspaced(texts[^1], names, options);
            Result[] results = [.. names.Select(name =>
            {
                var metric = Metric.Create(name, texts[(1 + others.Length)..], options);
                var ours = new ScoredText(metric, texts[0], work);
                return new Result(name, ours.Score, metric.Signature, [.. others.Select((file, index) =>
                {
                    var theirs = new ScoredText(metric, texts[1 + index], work);
                    return new Comparison(file, theirs.Score, ours.PValue(theirs, call.GetValue(seed), work));
                })]);
            })];
            using StreamWriter output = Terminal.OpenOutput();
            output.WriteLine(call.GetValue(json) ? ToJson(results) : string.Join('\n', results.SelectMany(ToLines)));
        });
        return command;
    }

    private static string[] MetricNames(string[] lists)
    {
        string[] names = [.. lists.SelectMany(list => list.ToLowerInvariant().Split(',', StringSplitOptions.TrimEntries)).Distinct()];
        return names.Except(Metric.Names).FirstOrDefault() is { } unknown
            ? throw new UsageException($"'{unknown}' is not a metric. Choose from {string.Join(", ", Metric.Names)}.")
            : names.Length > 0 ? names : [.. Metric.Names];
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
        List<string> lines = LineReader.ReadAll(path, encoding, Terminal.Note, normalize: false), composed = lines.ConvertAll(Characters.Compose);
        if (!composed.SequenceEqual(lines))
        {
            Terminal.Note($"{path} is scored in Unicode form NFC, which changes some of its lines. sacreBLEU does not normalise, so its score may differ.");
        }

        return composed;
    }

    private static void WarnIfUnspaced(List<string> reference, string[] names, MetricOptions options)
    {
        if (options.Tokenize is not ("zh" or "char") && names.Intersect(["bleu", "nist"]).Any()
            && reference.Sum(line => (long)line.Count(c => Characters.IsUnspaced(c))) > 4 * reference.Sum(line => line.Count(' ') + 1L))
        {
            Terminal.Note("The reference has few spaces between its words, so word n-grams will rarely match. Use --tokenize zh for Chinese, or char for other scripts.");
        }
    }

    private static IEnumerable<string> ToLines(Result result) =>
    [
        Invariant($"{result.Metric,-4} {result.Score,6:F2}  {result.Signature}"),
        .. result.Compared.Select(other => Invariant($"     {other.Score,6:F2}  p = {other.PValue:F4}  {other.File}")),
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

    private sealed record Result(string Metric, double Score, string Signature, Comparison[] Compared);

    private sealed record Comparison(string File, double Score, double PValue);
}
