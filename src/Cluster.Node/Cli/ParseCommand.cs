using System.CommandLine;
using Cluster.Engine.Learning.Analysis;
using Cluster.Engine.Text;
using Cluster.Engine.Translating;
using Cluster.Engine.Work;

namespace Cluster.Node.Cli;

/// <summary><c>mtc parse</c>: what a model's analyser makes of text, as CoNLL-U.</summary>
internal static class ParseCommand
{
    public static Command Create()
    {
        var model = CommonOptions.Required("--model", "DIR", "A model folder that was trained with a treebank.");
        var side = new Option<string?>("--side")
        {
            Description = "The language of the text. The default is source, unless only the target has an analyser.",
        }.AcceptOnlyFromAmong("source", "target");
        var input = CommonOptions.Optional("--input", "FILE", "The text to analyse. The default is standard input.");
        var tokenized = new Option<bool>("--tokenized")
        {
            Description = "Each line is one sentence, and each token between spaces is one word.",
        };
        var (encoding, seed, threads) = (CommonOptions.Encoding(), CommonOptions.Seed(), CommonOptions.Threads());
        var command = new Command("parse", "Show the words, lemmas, tags, dependencies and chunks of text.")
        {
            model,
            side,
            input,
            tokenized,
            encoding,
            seed,
            threads,
        };
        command.SetAction(call =>
        {
            using var progress = new ProgressDisplay();
            WorkContext work = progress.Work(call.GetValue(threads));
            bool asGiven = call.GetValue(tokenized);
            using var parser = new LineParser(call.GetRequiredValue(model), call.GetValue(side));
            using LineReader lines = call.GetValue(input) is { } path
                ? LineReader.Open(path, call.GetValue(encoding), work.Note, normalize: !asGiven)
                : LineReader.Open(
                    Console.OpenStandardInput(),
                    "standard input",
                    call.GetValue(encoding),
                    work.Note,
                    normalize: !asGiven
                );
            if (!parser.HasParser)
            {
                work.Note(
                    "The model's treebank had no trees, so heads and relations are left empty. Train with a CoNLL-U file to get them."
                );
            }

            // A bar would tangle with answers on the terminal, and says nothing of a pipe that waits for its input.
            bool showProgress = Console.IsOutputRedirected && call.GetValue(input) is not null;
            using StreamWriter output = Terminal.OpenOutput();
            new LinePump(lines, output, (first, batch) => parser.Render(first, batch, asGiven)).Run(
                work with
                {
                    Progress = showProgress ? step => work.Progress(step with { Stage = "Parsing" }) : _ => { },
                }
            );
        });
        return command;
    }
}
