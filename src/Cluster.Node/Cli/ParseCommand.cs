using System.CommandLine;
using Cluster.Engine.Learning.Analysis;
using Cluster.Engine.Text;
using Cluster.Engine.Translating;
using Cluster.Engine.Work;

namespace Cluster.Node.Cli;

/// <summary><c>mtc parse</c>: writes what a model's tagger, chunker and parser make of text, as CoNLL-U.</summary>
internal sealed class ParseCommand : Command
{
    private readonly Option<string> _model = CommonOptions.Required(
        "--model",
        "DIR",
        "A model folder that was trained with a treebank."
    );
    private readonly Option<string?> _side = new Option<string?>("--side")
    {
        Description = "The language of the text. The default is source, unless only the target has an analyser.",
    }.AcceptOnlyFromAmong("source", "target");
    private readonly Option<string?> _input = CommonOptions.Optional(
        "--input",
        "FILE",
        "The text to analyse. The default is standard input."
    );
    private readonly Option<bool> _tokenized = CommonOptions.Switch(
        "--tokenized",
        "Each line is one sentence, and each token between spaces is one word."
    );
    private readonly Option<string?> _encoding = CommonOptions.Encoding();
    private readonly Option<int> _threads = CommonOptions.Threads();

    public ParseCommand()
        : base("parse", "Show the words, lemmas, tags, dependencies and chunks of text.")
    {
        this.AddOptions(_model, _side, _input, _tokenized, _encoding, CommonOptions.Seed(), _threads);
        SetAction(Run);
    }

    private void Run(ParseResult call)
    {
        using var progress = new ProgressDisplay();
        WorkContext work = progress.Work(call.GetValue(_threads));
        string? input = call.GetValue(_input);
        bool tokenized = call.GetValue(_tokenized);
        using var parser = new LineAnalyser(call.GetRequiredValue(_model), call.GetValue(_side));

        // Tokens that the user gave are written back exactly, so their accents are not composed.
        using LineReader lines = Terminal.OpenInput(input, call.GetValue(_encoding), work.Note, normalize: !tokenized);
        if (!parser.HasParser)
        {
            work.Note(
                "The model's treebank had no trees, so heads and relations are left empty. "
                    + "Train with a CoNLL-U file to get them."
            );
        }

        using StreamWriter output = Terminal.OpenOutput();
        var pump = new LinePump(lines, output, (firstLine, batch) => parser.Render(firstLine, batch, tokenized));

        // A bar would tangle with answers on the terminal, and says nothing of a pipe that waits for its input.
        bool showsProgress = Console.IsOutputRedirected && input is not null;
        pump.Run(showsProgress ? WithStage("Parsing", work) : ProgressDisplay.WithoutProgress(work));
    }

    private static WorkContext WithStage(string stage, WorkContext work)
    {
        return work with { Progress = Report };

        void Report(WorkProgress progress) => work.Progress(progress with { Stage = stage });
    }
}
