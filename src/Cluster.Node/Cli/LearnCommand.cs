using System.CommandLine;
using Cluster.Engine.Adaptation;
using Cluster.Engine.Learning.Corpora;
using Cluster.Engine.Training.Teaching;
using Cluster.Engine.Work;
using Cluster.Node.Client;

namespace Cluster.Node.Cli;

/// <summary><c>mtc learn</c>: makes, lists and undoes changes to a trained model.</summary>
internal static class LearnCommand
{
    private const int ExampleLength = 60;

    public static Command Create()
    {
        var model = CommonOptions.Required("--model", "DIR", "The model folder, or with --cluster a pushed name.");
        var source = CommonOptions.Optional("--source", "FILE", "Sentences, one a line.");
        var target = CommonOptions.Optional("--target", "FILE", "Their correct translations, line by line.");
        var glossary = CommonOptions.Optional(
            "--glossary",
            "FILE",
            "Terms to force from now on: a term, a tab and its translation on each line."
        );
        var patterns = CommonOptions.Optional(
            "--patterns",
            "FILE",
            "Translation patterns for the system pattern, one a line."
        );
        var export = new Option<bool>("--export")
        {
            Description = "Write the patterns of all the changes, as --patterns reads them.",
        };
        var undo = new Option<int?>("--undo")
        {
            Description = "Take back change N, or the latest.",
            HelpName = "N",
            Arity = ArgumentArity.ZeroOrOne,
        }.Between(1, int.MaxValue);
        var list = new Option<bool>("--list") { Description = "List the model's changes." };
        var (encoding, threads) = (CommonOptions.Encoding(), CommonOptions.Threads());
        var command = new Command("learn", "Teach a model corrected sentences, patterns or terms, with no retraining.")
        {
            model,
            source,
            target,
            patterns,
            glossary,
            undo,
            list,
            export,
            encoding,
            threads,
        }.WithCluster();
        command.SetAction(async call =>
        {
            bool Given(Option option) => call.GetResult(option) is { Implicit: false };
            if (
                Given(source) != Given(target)
                || new Option[] { source, patterns, glossary, undo, list, export }.Count(Given) != 1
            )
            {
                throw new UsageException(
                    "Give one of: --source with --target, --patterns, --glossary, --undo, --list, --export."
                );
            }

            IEnumerable<string> lines;
            using (var progress = new ProgressDisplay())
            {
                WorkContext work = progress.Work(call.GetValue(threads));
                string name = call.GetRequiredValue(model);
                ClusterTarget? cluster = ClusterOptions.Read(call);
                if (Given(list) || Given(export))
                {
                    IReadOnlyList<Change> changes = await ReadChangesAsync(cluster, name, work);
                    lines = Given(list)
                        ? Describe(changes, work)
                        : changes
                            .Where(change => change.Patterns.Count > 0)
                            .SelectMany(change => change.Patterns.Prepend($"# Change {change.Number}"));
                }
                else
                {
                    var request = new LearnRequest(
                        Pairs: Given(source)
                            ? ReadPairs(call.GetValue(source)!, call.GetValue(target)!, call.GetValue(encoding), work)
                            : null,
                        Terms: Given(glossary)
                            ? GlossaryFile.Read(call.GetValue(glossary)!, call.GetValue(encoding), work.Note, () =>
                                ModelOptions.Languages(name, cluster, work)
                            )
                            : null,
                        Patterns: Given(patterns)
                            ? PatternFile.Read(call.GetValue(patterns)!, call.GetValue(encoding), work.Note)
                            : null,
                        Undo: Given(undo) ? call.GetValue(undo) ?? 0 : null
                    );
                    lines = cluster is null
                        ? LocalLearning.Learn(name, request, work).Report
                        : await LearnAsync(cluster, name, request, work);
                }
            }

            using StreamWriter output = Terminal.OpenOutput();
            foreach (string line in lines)
            {
                output.WriteLine(line);
            }
        });
        return command;
    }

    private static async Task<IReadOnlyList<Change>> ReadChangesAsync(
        ClusterTarget? target,
        string model,
        WorkContext work
    )
    {
        IReadOnlyList<Change> changes = target is null ? LocalLearning.ReadLog(model).Changes : [];
        await (
            target is null
                ? Task.CompletedTask
                : ClusterClient.UseAsync(target, work, async cluster => changes = await cluster.ListChangesAsync(model))
        );
        return changes;
    }

    private static async Task<IReadOnlyList<string>> LearnAsync(
        ClusterTarget target,
        string model,
        LearnRequest request,
        WorkContext work
    )
    {
        // A request may be sent twice, so "the latest" must not be left to the cluster.
        request =
            request.Undo == 0 && await ReadChangesAsync(target, model, work) is [.., var latest]
                ? request with
                {
                    Undo = latest.Number,
                }
                : request;
        IReadOnlyList<string> report = [];
        await ClusterClient.UseAsync(target, work, async cluster =>
            report = (await cluster.LearnAsync(model, request)).Report
        );
        return report;
    }

    private static TextPair[] ReadPairs(string source, string target, string? encoding, WorkContext work)
    {
        IReadOnlyList<string>[] texts = ParallelText.Read([source, target], encoding, work);
        return [.. texts[0].Zip(texts[1], (from, to) => new TextPair(from, to))];
    }

    private static IEnumerable<string> Describe(IReadOnlyList<Change> changes, WorkContext work)
    {
        if (changes.Count == 0)
        {
            work.Note("The model has no changes.");
        }

        return changes.Select(change =>
            $"{change.Number}\t{change.Summary}\t"
            + (
                change.Pairs.Concat(change.Terms).FirstOrDefault() is { } first
                    ? $"{Shorten(first.Source)} → {Shorten(first.Target)}"
                    : Shorten(change.Patterns[0])
            )
        );
    }

    private static string Shorten(string text) =>
        string.Concat(
            text.EnumerateRunes().Take(ExampleLength).Select(c => System.Text.Rune.IsControl(c) ? " " : c.ToString())
        ) + (text.EnumerateRunes().Count() > ExampleLength ? "…" : "");
}
