using System.CommandLine;
using Cluster.Engine.Adaptation;
using Cluster.Engine.Text;
using Cluster.Engine.Training;
using Cluster.Engine.Translating;
using Cluster.Engine.Work;

namespace Cluster.Node.Cli;

/// <summary>
/// <c>mtc translate</c>: translates lines, a document or a folder of documents. <see cref="LineTranslationRun"/> does
/// the work, as a pipe or as a durable job.
/// </summary>
internal sealed class TranslateCommand : Command
{
    private readonly Option<string> _model = ModelOptions.FolderOrPushedName();
    private readonly Option<string?> _input = CommonOptions.Optional(
        "--input",
        "FILE",
        "Lines of text, a document, or a folder of documents. The default is standard input."
    );
    private readonly Option<string?> _output = CommonOptions.Optional(
        "--output",
        "FILE",
        "Run as a durable job, which continues if it is killed and run again. The default is standard output."
    );
    private readonly Option<string?> _system = ModelOptions.System();
    private readonly Option<int?> _beam = CommonOptions.Count(
        "--beam",
        "Hypotheses kept at each step. More is slower and finds higher scores.",
        TranslationSettings.MaxBeam
    );
    private readonly Option<int?> _nbest = CommonOptions.Count(
        "--nbest",
        "List up to N distinct translations of each line.",
        TranslationSettings.MaxNbest
    );
    private readonly Option<string?> _format = new Option<string?>("--format")
    {
        Description = "The default is text, or moses with --nbest.",
    }.AcceptOnlyFromAmong("text", "jsonl", "moses");
    private readonly Option<string> _brackets = ModelOptions.Brackets();
    private readonly Option<string?> _glossary = CommonOptions.Optional(
        "--glossary",
        "FILE",
        "Terms to force: a term, a tab and its translation on each line, or CSV or TBX."
    );
    private readonly Option<string[]> _memories = CommonOptions.Many(
        "--memory",
        "FILE",
        "Translation memories. An exact match is returned as it is, and a close one guides the search."
    );
    private readonly Option<string?> _encoding = CommonOptions.Encoding();
    private readonly Option<int> _threads = CommonOptions.Threads();

    public TranslateCommand()
        : base("translate", "Translate text, one output line for each input line.")
    {
        this.AddOptions(_model, _input, _output, _system, _beam, _nbest, _format, _brackets, _glossary, _memories);
        this.AddOptions(_encoding, CommonOptions.Seed(), _threads);
        this.AddOptions(ClusterOptions.Create());
        SetAction(Run);
    }

    private void Run(ParseResult call)
    {
        using var progress = new ProgressDisplay();
        WorkContext work = progress.Work(call.GetValue(_threads));
        OutputFormat format = ChooseFormat(call.GetValue(_format), call.GetValue(_nbest));
        var model = new ModelLocation(call.GetRequiredValue(_model), ClusterOptions.Read(call));
        var settings = new TranslationSettings
        {
            System = call.GetValue(_system),
            Beam = call.GetValue(_beam),
            Nbest = call.GetValue(_nbest) ?? 0,
            Format = format,
            Brackets = call.GetBracketing(_brackets),
            Glossary = ReadGlossary(call, model, work),
            Memory = ReadMemories(call, model, work),
        };
        CheckOutputIsNoInput(call, model);

        var run = new LineTranslationRun(model, settings);
        if (call.GetValue(_input) is { } input && DocumentTranslation.Takes(input))
        {
            new DocumentTranslation(run, call.GetValue(_encoding), work).Run(input, call.GetValue(_output));
        }
        else
        {
            TranslateLines(call, run, work);
        }
    }

    private void TranslateLines(ParseResult call, LineTranslationRun run, WorkContext work)
    {
        string? input = call.GetValue(_input);
        string? output = call.GetValue(_output);
        using LineReader lines = Terminal.OpenInput(input, call.GetValue(_encoding), work.Note);
        var bracketCheck = new BracketCheck(lines, run.Settings.Brackets, work.Note);
        if (run.IsJob(output))
        {
            run.AsJob(lines, output, work);
        }
        else
        {
            // A bar would tangle with answers on the terminal, and a log has no use for the progress of a pipe, which
            // may only be waiting for its input.
            bool showsProgress = Console.IsOutputRedirected && (input is not null || !Console.IsErrorRedirected);
            run.AsPipe(lines, Terminal.OpenOutput, showsProgress ? work : ProgressDisplay.WithoutProgress(work));
        }

        bracketCheck.ThrowIfAnyWereWrong();
    }

    private static OutputFormat ChooseFormat(string? name, int? nbest) =>
        name switch
        {
            "jsonl" => OutputFormat.Jsonl,
            "moses" => OutputFormat.Moses,
            "text" when nbest > 1 => throw new UsageException(
                "--format text has one line for each input line, so it cannot hold a list. "
                    + "Use jsonl or moses with --nbest."
            ),
            null when nbest is not null => OutputFormat.Moses,
            _ => OutputFormat.Text,
        };

    private List<TextPair>? ReadGlossary(ParseResult call, ModelLocation model, WorkContext work)
    {
        if (call.GetValue(_glossary) is not { } path)
        {
            return null;
        }

        return GlossaryFile.Read(path, call.GetValue(_encoding), work.Note, () => model.ReadLanguages(work));
    }

    private List<TextPair>? ReadMemories(ParseResult call, ModelLocation model, WorkContext work)
    {
        if (call.GetValue(_memories) is not { Length: > 0 } paths)
        {
            return null;
        }

        var files = CorpusSource.OfTranslatorFiles(paths);
        return files.Read(model.ReadLanguages(work), call.GetValue(_encoding), work).Text.ToPairs();
    }

    private void CheckOutputIsNoInput(ParseResult call, ModelLocation model)
    {
        if (call.GetValue(_output) is not { } output)
        {
            return;
        }

        List<string?> inputs = [call.GetValue(_input), call.GetValue(_glossary)];
        inputs.AddRange(call.GetValue(_memories) ?? []);
        if (Directory.Exists(model.Name))
        {
            inputs.AddRange(Directory.GetFiles(model.Name));
        }

        UsageException.ThrowIfRefused(() => OutputPaths.CheckIsNoInput(output, inputs));
    }
}
