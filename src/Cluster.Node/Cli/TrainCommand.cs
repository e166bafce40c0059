using System.CommandLine;
using Cluster.Engine.Documents;
using Cluster.Engine.Models;
using Cluster.Engine.Primitives;
using Cluster.Engine.Systems;
using Cluster.Engine.Training;
using Cluster.Engine.Work;
using Cluster.Node.Reports;

namespace Cluster.Node.Cli;

/// <summary>
/// <c>mtc train</c>: makes a tuned model from parallel text. It turns the call into a <see cref="TrainingRequest"/>,
/// runs that, and prints a short report.
/// </summary>
internal sealed class TrainCommand : Command
{
    private readonly Option<string> _from = ModelOptions.From();
    private readonly Option<string> _to = ModelOptions.To();
    private readonly Option<string> _model = ModelOptions.Destination();
    private readonly Option<string?> _source = CommonOptions.Optional(
        "--source",
        "FILE",
        "Source text, one sentence a line."
    );
    private readonly Option<string?> _target = CommonOptions.Optional(
        "--target",
        "FILE",
        "Its translation, line by line."
    );
    private readonly Option<string[]> _corpus = CommonOptions.Many(
        "--corpus",
        "PATH",
        $"Instead of those two: files or folders of {FormatCatalog.BuiltIn.CorpusFormatNames}."
    );
    private readonly ReportOption _report = new(
        "Write an HTML report of the data, the tuning and the dev set's translations."
    );
    private readonly Option<string?> _devSource = CommonOptions.Optional(
        "--dev-source",
        "FILE",
        "Source text to tune on. By default some pairs are held out."
    );
    private readonly Option<string?> _devTarget = CommonOptions.Optional("--dev-target", "FILE", "Its translation.");
    private readonly Option<bool> _noTune = CommonOptions.Switch("--no-tune", "Keep the default weights.");
    private readonly Option<bool> _tokenized = ModelOptions.Tokenized();
    private readonly Option<string[]> _monolingual = CommonOptions.Many(
        "--monolingual",
        "FILE",
        "More target text for the language model."
    );
    private readonly MemoryBudgetOption _memoryBudget = new();
    private readonly Option<string?> _encoding = CommonOptions.Encoding();
    private readonly Option<int> _seed = CommonOptions.Seed();
    private readonly Option<int> _threads = CommonOptions.Threads();
    private readonly SystemOptions _systems = new(SystemCatalog.BuiltIn);

    public TrainCommand()
        : base("train", "Train and tune a model from parallel text.")
    {
        this.AddOptions(_from, _to, _model, _source, _target, _corpus, _report, _devSource, _devTarget, _noTune);
        this.AddOptions(_tokenized, _monolingual, _memoryBudget, _encoding, _seed, _threads);
        _systems.AddTo(this);
        SetAction(Run);
    }

    /// <summary>A system's score on the dev set, as <c>train</c> and <c>tune</c> print it.</summary>
    public static string Describe(DevScore? dev) =>
        dev is null ? "none, as the weights are not tuned" : $"{dev.Metric} {dev.Score:F2}";

    private void Run(ParseResult call)
    {
        CorpusSource? dev = DevSetOf(call);
        CorpusSource? corpus = CorpusOf(call);
        using AtomicFile? page = _report.Open(call);
        SystemRequest systems = _systems.Read(call, hasCorpus: corpus is not null);
        var request = new TrainingRequest(call.GetRequiredValue(_from), call.GetRequiredValue(_to), systems)
        {
            Corpus = corpus,
            Dev = dev,
            Monolingual = LineSource.OfFiles(call.GetValue(_monolingual) ?? []),
            Encoding = call.GetValue(_encoding),
            MemoryBudget = call.GetValue(_memoryBudget),
            Tokenized = call.GetValue(_tokenized),
            TranslateDevSample = page is not null,
            Tune = !call.GetValue(_noTune),
            Seed = call.GetValue(_seed),
        };

        string folder = call.GetRequiredValue(_model);
        TrainingReport report;
        using (var progress = new ProgressDisplay())
        {
            WorkContext work = progress.Work(call.GetValue(_threads));
            report = request.Run(folder, work);
            page?.Stream.Write(TrainingPage.Write(request, report, work));
            page?.Commit();
        }

        Terminal.WriteLines(Summarize(report, folder));
    }

    private CorpusSource? DevSetOf(ParseResult call) =>
        PairOfFiles(
            call.GetValue(_devSource),
            call.GetValue(_devTarget),
            ifOneIsMissing: "--dev-source and --dev-target go together. Give both or neither."
        );

    private CorpusSource? CorpusOf(ParseResult call)
    {
        CorpusSource? plainFiles = PairOfFiles(
            call.GetValue(_source),
            call.GetValue(_target),
            ifOneIsMissing: "--source and --target go together. Give both."
        );
        string[] translatorFiles = call.GetValue(_corpus) ?? [];
        if (translatorFiles.Length == 0)
        {
            return plainFiles;
        }

        if (plainFiles is not null)
        {
            throw new UsageException("Give either --corpus, or --source and --target.");
        }

        return CorpusSource.OfTranslatorFiles(translatorFiles);
    }

    /// <summary>The corpus in two files, or null if neither is given.</summary>
    private static CorpusSource? PairOfFiles(string? source, string? target, string ifOneIsMissing)
    {
        if (source is null && target is null)
        {
            return null;
        }

        if (source is null || target is null)
        {
            throw new UsageException(ifOneIsMissing);
        }

        return CorpusSource.OfPlainFiles(source, target);
    }

    private static IEnumerable<string> Summarize(TrainingReport report, string folder)
    {
        yield return $"Model:          {folder}";
        yield return $"Pairs used:     {report.Used}";
        yield return $"Pairs skipped:  {report.Skipped.Sum(pairs => pairs.Count)}";
        foreach (SkippedPairs pairs in report.Skipped)
        {
            string place = pairs.FirstLine > 0 ? $" (first at line {pairs.FirstLine})" : "";
            yield return $"                {pairs.Count} {pairs.Reason}{place}";
        }

        if (report.HeldOut > 0)
        {
            yield return $"Held out:       {report.HeldOut}, while tuning";
        }

        foreach (SystemSettings system in report.Systems)
        {
            string name = report.Systems.Count > 1 ? $" ({system.Name})" : "";
            yield return $"Dev score:      {Describe(system.Dev)}{name}";
        }
    }
}
