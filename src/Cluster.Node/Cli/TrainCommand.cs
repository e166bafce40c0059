using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;
using Cluster.Engine.Documents;
using Cluster.Engine.Learning.Corpora;
using Cluster.Engine.Models;
using Cluster.Engine.Primitives;
using Cluster.Engine.Systems;
using Cluster.Engine.Systems.Common;
using Cluster.Engine.Training;
using Cluster.Engine.Work;
using Cluster.Engine.Work.Memory;
using Cluster.Node.Reports;

namespace Cluster.Node.Cli;

/// <summary><c>mtc train</c>: from parallel text to a tuned model.</summary>
internal static class TrainCommand
{
    public static Command Create()
    {
        var (from, to, model, tokenized) = (
            ModelOptions.From(),
            ModelOptions.To(),
            ModelOptions.Destination(),
            ModelOptions.Tokenized()
        );
        var source = CommonOptions.Optional("--source", "FILE", "Source text, one sentence a line.");
        var target = CommonOptions.Optional("--target", "FILE", "Its translation, line by line.");
        var corpus = CommonOptions.Many(
            "--corpus",
            "PATH",
            "Instead of those two: files or folders of TMX, XLIFF, PO, .resx, CSV or TSV."
        );
        var reportFile = CommonOptions.Optional(
            "--report",
            "FILE",
            "Write an HTML report of the data, the tuning and the dev set's translations."
        );
        var devSource = CommonOptions.Optional(
            "--dev-source",
            "FILE",
            "Source text to tune on. By default some pairs are held out."
        );
        var devTarget = CommonOptions.Optional("--dev-target", "FILE", "Its translation.");
        var noTune = new Option<bool>("--no-tune") { Description = "Keep the default weights." };
        var monolingual = CommonOptions.Many("--monolingual", "FILE", "More target text for the language model.");
        var systems = new SystemOptions(SystemCatalog.BuiltIn);
        var budget = new Option<long?>("--memory-budget")
        {
            Description = "The most memory to use, such as 512M or 4G. The rest spills to disk.",
            HelpName = "SIZE",
            CustomParser = ParseBudget,
        };
        var (encoding, seed, threads) = (CommonOptions.Encoding(), CommonOptions.Seed(), CommonOptions.Threads());
        var command = new Command("train", "Train and tune a model from parallel text.")
        {
            from,
            to,
            model,
            source,
            target,
            corpus,
            reportFile,
            devSource,
            devTarget,
            noTune,
            tokenized,
            monolingual,
            budget,
            encoding,
            seed,
            threads,
        };
        systems.AddTo(command);
        command.SetAction(call =>
        {
            string folder = call.GetRequiredValue(model);
            (string? devFrom, string? devTo, string? charset) = (
                call.GetValue(devSource),
                call.GetValue(devTarget),
                call.GetValue(encoding)
            );
            if (devFrom is null != devTo is null)
            {
                throw new UsageException("--dev-source and --dev-target go together. Give both or neither.");
            }

            (string? sourceFile, string? targetFile) = (call.GetValue(source), call.GetValue(target));
            if (sourceFile is null != targetFile is null)
            {
                throw new UsageException("--source and --target go together. Give both.");
            }

            string[] paths = call.GetValue(corpus) ?? [];
            if (paths.Length > 0 && sourceFile is not null)
            {
                throw new UsageException("Give either --corpus, or --source and --target.");
            }

            using AtomicFile? page = HtmlReport.Open(call.GetValue(reportFile), call);
            CorpusFiles? files = null;
            SystemRequest request = systems.Read(call, hasCorpus: sourceFile is not null || paths.Length > 0);
            ModelDraft.CheckDestination(folder);
            TrainingReport report;
            using (var progress = new ProgressDisplay())
            using (SpillArea? spill = call.GetValue(budget) is long bytes ? new SpillArea(folder, bytes) : null)
            {
                WorkContext work = progress.Work(call.GetValue(threads)) with { Area = spill };
                files =
                    paths.Length > 0
                        ? CorpusFiles.Read(
                            paths,
                            new Direction(call.GetRequiredValue(from), call.GetRequiredValue(to)),
                            charset
                        )
                        : null;
                Bitext pairs =
                    files is not null
                        ? new Bitext(
                            $"The files of {string.Join(", ", paths)}",
                            files.Pairs.ConvertAll(pair => pair.Source),
                            files.Pairs.ConvertAll(pair => pair.Target)
                        )
                    : sourceFile is null || targetFile is null ? Bitext.None
                    : Bitext.Read(sourceFile, targetFile, charset, work);
                var job = new TrainingJob(call.GetRequiredValue(from), call.GetRequiredValue(to), pairs)
                {
                    Dev = devFrom is null || devTo is null ? null : Bitext.Read(devFrom, devTo, charset, work),
                    Monolingual = new StoredLines(call.GetValue(monolingual) ?? [], charset, work),
                    Systems = request.Systems,
                    Tokenized = call.GetValue(tokenized),
                    Inspect = page is not null,
                    Tune = !call.GetValue(noTune),
                    Seed = call.GetValue(seed),
                };
                job = job with
                {
                    Options = request.ReadOptions(new OptionContext(job.SourceSide, job.TargetSide, charset, work)),
                };
                report = Trainer.Train(job, folder, work);
                report = report with
                {
                    Skipped =
                    [
                        .. files?.Skipped.Select(entries => new SkippedPairs(entries.Key, entries.Value, 0)) ?? [],
                        .. report.Skipped,
                    ],
                };
                page?.Stream.Write(TrainingPage.Write(job, report, work));
                page?.Commit();
            }

            Print(report, folder);
        });
        return command;
    }

    public static string Describe(DevScore? dev) =>
        dev is null ? "none, as the weights are not tuned" : $"{dev.Metric} {dev.Score:F2}";

    /// <summary>Reads 512M, 512MB, 512Mi, 512MiB or 0.5G, all as powers of 1024, or a plain number of bytes.</summary>
    private static long? ParseBudget(ArgumentResult result)
    {
        string text = result.Tokens[0].Value;
        string size = text.ToUpperInvariant().TrimEnd('B').TrimEnd('I');
        int power = size.Length == 0 ? 0 : "KMGT".IndexOf(size[^1], StringComparison.Ordinal) + 1;
        double bytes = double.TryParse(power > 0 ? size[..^1] : size, CultureInfo.InvariantCulture, out double number)
            ? Math.ScaleB(number, 10 * power)
            : 0;
        if (bytes is >= SpillArea.SmallestBudget and < long.MaxValue)
        {
            return (long)bytes;
        }

        result.AddError(
            $"--memory-budget takes a size of at least {SpillArea.SmallestBudget >> 20}M, such as 512M or 4G, not '{text}'."
        );
        return null;
    }

    private static void Print(TrainingReport report, string folder)
    {
        using StreamWriter output = Terminal.OpenOutput();
        output.WriteLine($"Model:          {folder}");
        output.WriteLine($"Pairs used:     {report.Used}");
        output.WriteLine($"Pairs skipped:  {report.Skipped.Sum(pairs => pairs.Count)}");
        foreach (SkippedPairs pairs in report.Skipped)
        {
            output.WriteLine(
                $"                {pairs.Count} {pairs.Reason}{(pairs.FirstLine > 0 ? $" (first at line {pairs.FirstLine})" : "")}"
            );
        }

        if (report.HeldOut > 0)
        {
            output.WriteLine($"Held out:       {report.HeldOut}, while tuning");
        }

        foreach (SystemSettings system in report.Systems)
        {
            output.WriteLine(
                $"Dev score:      {Describe(system.Dev)}{(report.Systems.Count > 1 ? $" ({system.Name})" : "")}"
            );
        }
    }
}
