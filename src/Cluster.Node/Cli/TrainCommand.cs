using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;
using Cluster.Engine;
using Cluster.Engine.Corpora;
using Cluster.Engine.Lexicons;
using Cluster.Engine.Memory;
using Cluster.Engine.Models;
using Cluster.Engine.Systems;
using Cluster.Engine.Systems.Phrase;
using Cluster.Engine.Text;
using Cluster.Engine.Training;
using Cluster.Engine.Translating;

namespace Cluster.Node.Cli;

/// <summary><c>mtc train</c>: from parallel text to a tuned model.</summary>
internal static class TrainCommand
{
    private static string SystemNames => string.Join(", ", SystemTable.All.Select(kind => kind.Name));

    public static Command Create()
    {
        var (from, to, model, tokenized) = (ModelOptions.From(), ModelOptions.To(), ModelOptions.Destination(), ModelOptions.Tokenized());
        var source = CommonOptions.Optional("--source", "FILE", "Source text, one sentence a line.");
        var target = CommonOptions.Optional("--target", "FILE", "Its translation, line by line.");
        var devSource = CommonOptions.Optional("--dev-source", "FILE", "Source text to tune on. By default some pairs are held out.");
        var devTarget = CommonOptions.Optional("--dev-target", "FILE", "Its translation.");
        var noTune = new Option<bool>("--no-tune") { Description = "Keep the default weights." };
        var monolingual = CommonOptions.Many("--monolingual", "FILE", "More target text for the language model.");
        var lexicon = CommonOptions.Optional("--lexicon", "FILE", "For itg and grammatical: source, tab and target a line, then optionally a tag and a probability.");
        var systems = new Option<string[]>("--systems")
        {
            Description = $"The systems to build, of {SystemNames}.",
            HelpName = "NAME,…",
            DefaultValueFactory = _ => [PhraseSystem.Name],
            CustomParser = ParseSystems,
        };
        var budget = new Option<long?>("--memory-budget") { Description = "The most memory to use, such as 512M or 4G. The rest spills to disk.", HelpName = "SIZE", CustomParser = ParseBudget };
        var (encoding, seed, threads) = (CommonOptions.Encoding(), CommonOptions.Seed(), CommonOptions.Threads());
        var command = new Command("train", "Train and tune a model from parallel text.")
        {
            from, to, model, source, target, devSource, devTarget, noTune, tokenized, monolingual, systems, lexicon, budget, encoding, seed, threads,
        };
        command.SetAction(call =>
        {
            string folder = call.GetRequiredValue(model);
            (string? devFrom, string? devTo, string? charset) = (call.GetValue(devSource), call.GetValue(devTarget), call.GetValue(encoding));
            if (devFrom is null != devTo is null)
            {
                throw new UsageException("--dev-source and --dev-target go together. Give both or neither.");
            }

            (string? sourceFile, string? targetFile, string? lexiconFile) = (call.GetValue(source), call.GetValue(target), call.GetValue(lexicon));
            if (sourceFile is null != targetFile is null)
            {
                throw new UsageException("--source and --target go together. Give both.");
            }

            CheckInputs(call.GetRequiredValue(systems), Given(sourceFile, Inputs.Corpus) | Given(lexiconFile, Inputs.Lexicon));
            ModelDraft.CheckDestination(folder);
            TrainingReport report;
            using (var progress = new ProgressDisplay())
            using (SpillArea? spill = call.GetValue(budget) is long bytes ? new SpillArea(folder, bytes) : null)
            {
                WorkContext work = progress.Work(call.GetValue(threads)) with { Area = spill };
                TextSide sourceSide = new(call.GetRequiredValue(from), call.GetValue(tokenized)), targetSide = new(call.GetRequiredValue(to), call.GetValue(tokenized), isTarget: true);
                var job = new TrainingJob(call.GetRequiredValue(from), call.GetRequiredValue(to), sourceFile is null || targetFile is null ? Bitext.None : Bitext.Read(sourceFile, targetFile, charset, work))
                {
                    Dev = devFrom is null || devTo is null ? null : Bitext.Read(devFrom, devTo, charset, work),
                    Monolingual = new StoredLines(call.GetValue(monolingual) ?? [], charset, work),
                    Systems = call.GetRequiredValue(systems),
                    Lexicon = lexiconFile is null ? [] : LexiconFile.Read(lexiconFile, charset, sourceSide, targetSide, work.Note),
                    Tokenized = call.GetValue(tokenized),
                    Tune = !call.GetValue(noTune),
                    Seed = call.GetValue(seed),
                };
                report = Trainer.Train(job, folder, work);
            }

            Print(report, folder);
        });
        return command;
    }

    public static string Describe(DevScore? dev) => dev is null ? "none, as the weights are not tuned" : $"{dev.Metric} {dev.Score:F2}";

    private static Inputs Given(string? file, Inputs input) => file is null ? Inputs.None : input;

    /// <summary>Refuses a system that lacks its material, and a file that no system would read.</summary>
    private static void CheckInputs(string[] systems, Inputs given)
    {
        SystemKind[] kinds = Array.ConvertAll(systems, SystemTable.Find);
        foreach ((Inputs input, string option) in (ReadOnlySpan<(Inputs, string)>)[(Inputs.Lexicon, "--lexicon"), (Inputs.Grammar, "--grammar")])
        {
            if (given.HasFlag(input) && !kinds.Any(kind => kind.Reads.HasFlag(input)))
            {
                string readers = string.Join(" or ", SystemTable.All.Where(kind => kind.Reads.HasFlag(input)).Select(kind => kind.Name));
                throw new UsageException($"None of the systems to be built reads {option}. Add {readers} to --systems.");
            }
        }

        if (kinds.FirstOrDefault(kind => kind.Lacks(given) is not null) is { } lacking)
        {
            throw new UsageException($"The system {lacking.Name} needs {lacking.Lacks(given)}.");
        }
    }

    private static string[] ParseSystems(ArgumentResult result)
    {
        string[] names = [.. result.Tokens.SelectMany(token => token.Value.Split(',', StringSplitOptions.TrimEntries)).Distinct()];
        if (names.Except(SystemTable.All.Select(kind => kind.Name)).FirstOrDefault() is { } unknown)
        {
            result.AddError($"--systems has no '{unknown}'. Choose from {SystemNames}.");
        }

        return names;
    }

    /// <summary>Reads 512M, 512MB, 512Mi, 512MiB or 0.5G, all as powers of 1024, or a plain number of bytes.</summary>
    private static long? ParseBudget(ArgumentResult result)
    {
        string text = result.Tokens[0].Value;
        string size = text.ToUpperInvariant().TrimEnd('B').TrimEnd('I');
        int power = size.Length == 0 ? 0 : "KMGT".IndexOf(size[^1], StringComparison.Ordinal) + 1;
        double bytes = double.TryParse(power > 0 ? size[..^1] : size, CultureInfo.InvariantCulture, out double number) ? Math.ScaleB(number, 10 * power) : 0;
        if (bytes is >= SpillArea.SmallestBudget and < long.MaxValue)
        {
            return (long)bytes;
        }

        result.AddError($"--memory-budget takes a size of at least {SpillArea.SmallestBudget >> 20}M, such as 512M or 4G, not '{text}'.");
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
            output.WriteLine($"                {pairs.Count} {pairs.Reason} (first at line {pairs.FirstLine})");
        }

        if (report.HeldOut > 0)
        {
            output.WriteLine($"Held out:       {report.HeldOut}, while tuning");
        }

        foreach (SystemSettings system in report.Systems)
        {
            output.WriteLine($"Dev score:      {Describe(system.Dev)}{(report.Systems.Count > 1 ? $" ({system.Name})" : "")}");
        }
    }
}
