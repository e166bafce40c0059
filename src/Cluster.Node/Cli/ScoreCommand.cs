using System.CommandLine;
using Cluster.Engine.Evaluation;
using Cluster.Engine.Learning.Corpora;
using Cluster.Engine.Primitives;
using Cluster.Engine.Text;
using Cluster.Engine.Work;
using Cluster.Node.Reports;

namespace Cluster.Node.Cli;

/// <summary>
/// <c>mtc score</c>: scores translations against references, and tests the differences between systems.
/// </summary>
internal sealed class ScoreCommand : Command
{
    private readonly Option<string> _hypothesis = CommonOptions.Required(
        "--hypothesis",
        "FILE",
        "The translations, one a line."
    );
    private readonly Option<string[]> _references = CommonOptions.Many(
        "--reference",
        "FILE",
        "Reference translations, line by line. Repeat it for several.",
        required: true
    );
    private readonly Option<string[]> _metrics = CommonOptions.Many(
        "--metric",
        "NAME,…",
        $"Any of {string.Join(", ", Metric.Names)}. The default is the first four."
    );
    private readonly Option<string> _tokenize = CommonOptions.Choice(
        "--tokenize",
        "How words are split, except for chrF and TER. Use zh for Chinese.",
        [.. ScoreTokenizer.Names]
    );
    private readonly Option<bool> _lowercase = CommonOptions.Switch("--lowercase", "Ignore case, as TER always does.");
    private readonly Option<string[]> _compare = CommonOptions.Many(
        "--compare",
        "FILE",
        "Other systems' translations, each tested against the hypothesis for significance."
    );
    private readonly Option<string?> _grades = CommonOptions.Optional(
        "--grades",
        "FILE",
        "For sws: A, B, C or - for each word of each line. Without it, sws is approximated from the reference."
    );
    private readonly ReportOption _report = new(
        "Write an HTML report, with confidence intervals and the best and worst sentences."
    );
    private readonly Option<bool> _json = CommonOptions.Json();
    private readonly Option<string?> _encoding = CommonOptions.Encoding();
    private readonly Option<int> _seed = CommonOptions.Seed();
    private readonly Option<int> _threads = CommonOptions.Threads();

    public ScoreCommand()
        : base("score", "Score translations with BLEU, chrF, TER, NIST, and measures of word order and sense.")
    {
        this.AddOptions(_hypothesis, _references, _metrics, _tokenize, _lowercase, _compare, _grades, _report, _json);
        this.AddOptions(_encoding, _seed, _threads);
        SetAction(Run);
    }

    private void Run(ParseResult call)
    {
        var work = new WorkContext { Threads = call.GetValue(_threads), Note = Terminal.Note };
        ScoringJob job = ReadJob(call);
        using (AtomicFile? page = _report.Open(call))
        {
            page?.Stream.Write(ScorePage.Write(job, work));
            page?.Commit();
        }

        MetricResult[] results = job.Run(work);
        if (call.GetValue(_json))
        {
            Terminal.WriteLines(ScoreOutput.AsJson(results));
        }
        else
        {
            Terminal.WriteLines(results.SelectMany(ScoreOutput.AsLines));
        }
    }

    private ScoringJob ReadJob(ParseResult call)
    {
        IReadOnlyList<string> metrics = ParseMetricNames(call.GetValue(_metrics) ?? []);
        string? encoding = call.GetValue(_encoding);
        string[] comparedFiles = call.GetValue(_compare) ?? [];
        NamedText[] texts = ReadMatchingFiles(
            [call.GetRequiredValue(_hypothesis), .. comparedFiles, .. call.GetRequiredValue(_references)],
            encoding
        );
        int firstReference = 1 + comparedFiles.Length;
        NamedText hypothesis = texts[0];
        NamedText[] others = texts[1..firstReference];
        IReadOnlyList<string>[] references = [.. texts[firstReference..].Select(text => text.Lines)];

        var options = new MetricOptions(call.GetRequiredValue(_tokenize), call.GetValue(_lowercase));
        if (call.GetValue(_grades) is { } gradesFile)
        {
            if (others.Length > 0)
            {
                throw new UsageException("--grades are those of one hypothesis, so they cannot go with --compare.");
            }

            options = options with { Grades = ReadGrades(gradesFile, hypothesis, encoding) };
        }

        return new ScoringJob(hypothesis, others, references, metrics, options, call.GetValue(_seed));
    }

    /// <summary>Each value of the option may be a list with commas.</summary>
    private static IReadOnlyList<string> ParseMetricNames(string[] values)
    {
        string[] names =
        [
            .. values.SelectMany(list => list.ToLowerInvariant().Split(',', StringSplitOptions.TrimEntries)).Distinct(),
        ];
        if (names.Except(Metric.Names).FirstOrDefault() is { } unknown)
        {
            throw new UsageException($"'{unknown}' is not a metric. Choose from {string.Join(", ", Metric.Names)}.");
        }

        return names.Length > 0 ? names : Metric.DefaultNames;
    }

    private static IReadOnlyList<string> ReadGrades(string path, NamedText hypothesis, string? encoding)
    {
        List<string> grades = ReadComposed(path, encoding);
        ParallelText.CheckLengths([hypothesis.Name, path], [hypothesis.Lines, grades]);
        WordSense.CheckGrades(grades, path);
        return grades;
    }

    private static NamedText[] ReadMatchingFiles(string[] paths, string? encoding)
    {
        NamedText[] texts = [.. paths.Select(path => new NamedText(path, ReadComposed(path, encoding)))];
        ParallelText.CheckLengths(paths, [.. texts.Select(text => text.Lines)]);
        return texts;
    }

    /// <summary>
    /// Reads a file with its accents composed, since an accent must match however it is encoded. sacreBLEU compares
    /// code points instead, so the user is told when composing changes the text.
    /// </summary>
    private static List<string> ReadComposed(string path, string? encoding)
    {
        List<string> lines = LineReader.ReadAll(path, encoding, Terminal.Note, normalize: false);
        List<string> composed = lines.ConvertAll(Characters.Compose);
        if (!composed.SequenceEqual(lines))
        {
            Terminal.Note(
                $"{path} is scored in Unicode form NFC, which changes some of its lines. "
                    + "sacreBLEU does not normalise, so its score may differ."
            );
        }

        return composed;
    }
}
