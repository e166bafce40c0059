using System.CommandLine;
using System.Text;
using Cluster.Engine.Adaptation;
using Cluster.Engine.Training;
using Cluster.Engine.Training.Teaching;
using Cluster.Engine.Work;

namespace Cluster.Node.Cli;

/// <summary><c>mtc learn</c>: makes, lists and undoes changes to a trained model, here or on a cluster.</summary>
internal sealed class LearnCommand : Command
{
    // The list of changes shows this many characters of each one's first entry.
    private const int ExampleLength = 60;

    // This is how a request asks to undo the latest change.
    private const int LatestChange = 0;

    private readonly Option<string> _model = ModelOptions.FolderOrPushedName();
    private readonly Option<string?> _source = CommonOptions.Optional("--source", "FILE", "Sentences, one a line.");
    private readonly Option<string?> _target = CommonOptions.Optional(
        "--target",
        "FILE",
        "Their correct translations, line by line."
    );
    private readonly Option<string?> _patterns = CommonOptions.Optional(
        "--patterns",
        "FILE",
        "Translation patterns for the system pattern, one a line."
    );
    private readonly Option<string?> _glossary = CommonOptions.Optional(
        "--glossary",
        "FILE",
        "Terms to force from now on: a term, a tab and its translation on each line."
    );
    private readonly Option<int?> _undo = CommonOptions.Count(
        "--undo",
        "Take back change N, or the latest.",
        int.MaxValue
    );
    private readonly Option<bool> _list = CommonOptions.Switch("--list", "List the model's changes.");
    private readonly Option<bool> _export = CommonOptions.Switch(
        "--export",
        "Write the patterns of all the changes, as --patterns reads them."
    );
    private readonly Option<string?> _encoding = CommonOptions.Encoding();
    private readonly Option<int> _threads = CommonOptions.Threads();

    public LearnCommand()
        : base("learn", "Teach a model corrected sentences, patterns or terms, with no retraining.")
    {
        _undo.Arity = ArgumentArity.ZeroOrOne;
        this.AddOptions(_model, _source, _target, _patterns, _glossary, _undo, _list, _export, _encoding, _threads);
        this.AddOptions(ClusterOptions.Create());
        SetAction(RunAsync);
    }

    private async Task RunAsync(ParseResult call)
    {
        CheckAsksForOneThing(call);
        IEnumerable<string> lines;
        using (var progress = new ProgressDisplay())
        {
            WorkContext work = progress.Work(call.GetValue(_threads));
            var model = new ModelLocation(call.GetRequiredValue(_model), ClusterOptions.Read(call));
            if (IsGiven(_list, call))
            {
                lines = List(await model.ReadChangesAsync(work), work);
            }
            else if (IsGiven(_export, call))
            {
                lines = Export(await model.ReadChangesAsync(work));
            }
            else
            {
                lines = await model.LearnAsync(ReadRequest(call, model, work), work);
            }
        }

        Terminal.WriteLines(lines);
    }

    private void CheckAsksForOneThing(ParseResult call)
    {
        Option[] alternatives = [_source, _patterns, _glossary, _undo, _list, _export];
        bool hasOneSideOnly = IsGiven(_source, call) != IsGiven(_target, call);
        if (hasOneSideOnly || alternatives.Count(option => IsGiven(option, call)) != 1)
        {
            throw new UsageException(
                "Give one of: --source with --target, --patterns, --glossary, --undo, --list, --export."
            );
        }
    }

    private LearnRequest ReadRequest(ParseResult call, ModelLocation model, WorkContext work)
    {
        string? encoding = call.GetValue(_encoding);
        if (call.GetValue(_source) is { } source)
        {
            var corrections = Bitext.Read(source, call.GetRequiredValue(_target)!, encoding, work);
            return new LearnRequest(Pairs: corrections.ToPairs());
        }

        if (call.GetValue(_glossary) is { } glossary)
        {
            return new LearnRequest(
                Terms: GlossaryFile.Read(glossary, encoding, work.Note, () => model.ReadLanguages(work))
            );
        }

        if (call.GetValue(_patterns) is { } patterns)
        {
            return new LearnRequest(Patterns: PatternFile.Read(patterns, encoding, work.Note));
        }

        return new LearnRequest(Undo: call.GetValue(_undo) ?? LatestChange);
    }

    /// <summary>Whether the user wrote an option, with or without a value.</summary>
    private static bool IsGiven(Option option, ParseResult call) => call.GetResult(option) is { Implicit: false };

    private static IEnumerable<string> List(IReadOnlyList<Change> changes, WorkContext work)
    {
        if (changes.Count == 0)
        {
            work.Note("The model has no changes.");
        }

        return changes.Select(change => $"{change.Number}\t{change.Summary}\t{FirstEntry(change)}");
    }

    /// <summary>The patterns of every change that has any, each under a comment with its number.</summary>
    private static IEnumerable<string> Export(IReadOnlyList<Change> changes)
    {
        List<string> lines = [];
        foreach (Change change in changes.Where(change => change.Patterns.Count > 0))
        {
            lines.Add($"# Change {change.Number}");
            lines.AddRange(change.Patterns);
        }

        return lines;
    }

    private static string FirstEntry(Change change)
    {
        TextPair? pair = change.Pairs.Concat(change.Terms).FirstOrDefault();
        return pair is null ? Shorten(change.Patterns[0]) : $"{Shorten(pair.Source)} → {Shorten(pair.Target)}";
    }

    private static string Shorten(string text)
    {
        Rune[] characters = [.. text.EnumerateRunes()];
        string start = Terminal.WithoutControlCharacters(string.Concat(characters.Take(ExampleLength)));
        return characters.Length > ExampleLength ? start + "…" : start;
    }
}
