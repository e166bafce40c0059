using System.CommandLine;
using Cluster.Engine;
using Cluster.Engine.Corrections;
using Cluster.Engine.Text;
using Cluster.Engine.Translating;
using Cluster.Node.Client;

namespace Cluster.Node.Cli;

/// <summary><c>mtc translate</c>: a pipe that calls the engine directly, or a durable job on a cluster.</summary>
internal static class TranslateCommand
{
    public static Command Create()
    {
        var model = CommonOptions.Required("--model", "DIR", "The model folder, or with --cluster a pushed name.");
        var input = CommonOptions.Optional("--input", "FILE", "The text to translate. The default is standard input.");
        var output = CommonOptions.Optional("--output", "FILE", "Run as a durable job, which continues if it is killed and run again. The default is standard output.");
        var beam = new Option<int?>("--beam") { Description = "Hypotheses kept at each step. More is slower and finds higher scores.", HelpName = "N" }.Between(1, TranslationSettings.MaxBeam);
        var nbest = new Option<int?>("--nbest") { Description = "List up to N distinct translations of each line.", HelpName = "N" }.Between(1, TranslationSettings.MaxNbest);
        var format = new Option<string?>("--format") { Description = "The default is text, or moses with --nbest." }.AcceptOnlyFromAmong("text", "jsonl", "moses");
        var glossary = CommonOptions.Optional("--glossary", "FILE", "Terms to force: a term, a tab and its translation on each line.");
        var brackets = ModelOptions.Brackets();
        var (system, encoding, seed, threads) = (ModelOptions.System(), CommonOptions.Encoding(), CommonOptions.Seed(), CommonOptions.Threads());
        var command = new Command("translate", "Translate text, one output line for each input line.") { model, input, output, system, beam, nbest, format, brackets, glossary, encoding, seed, threads }.WithCluster();
        command.SetAction(call =>
        {
            var settings = new TranslationSettings(call.GetValue(system), call.GetValue(beam), call.GetValue(nbest) ?? 0, Format(call.GetValue(format), call.GetValue(nbest)), call.GetBracketing(brackets));
            using var progress = new ProgressDisplay();
            WorkContext work = progress.Work(call.GetValue(threads));
            settings = settings with { Glossary = call.GetValue(glossary) is { } terms ? GlossaryFile.Read(terms, call.GetValue(encoding), work.Note) : null };
            using LineReader lines = call.GetValue(input) is { } path
                ? LineReader.Open(path, call.GetValue(encoding), work.Note)
                : LineReader.Open(Console.OpenStandardInput(), "standard input", call.GetValue(encoding), work.Note);
            var check = new BracketCheck(lines, settings.Brackets, work.Note);

            if (call.GetValue(output) is { } target)
            {
                string folder = call.GetRequiredValue(model);
                ModelOptions.ProtectInputs(target, [call.GetValue(input), call.GetValue(glossary), .. Directory.Exists(folder) ? Directory.GetFiles(folder) : []]);
            }

            ClusterTarget? cluster = ClusterOptions.Read(call);
            if (call.GetValue(output) is not null || cluster is not null)
            {
                // Waited for and not awaited, so that a pipe pays for no asynchronous machinery.
                ClusterTranslation.RunAsync(cluster, call.GetRequiredValue(model), lines, call.GetValue(output), settings, work).GetAwaiter().GetResult();
            }
            else
            {
                // A bar would tangle with answers on the terminal, and says nothing of a pipe that waits for its input.
                bool showProgress = Console.IsOutputRedirected && (call.GetValue(input) is not null || !Console.IsErrorRedirected);
                Pipe(call.GetRequiredValue(model), lines, settings, showProgress ? work : work with { Progress = _ => { } });
            }

            check.ThrowIfAnyWereWrong();
        });
        return command;
    }

    private static OutputFormat Format(string? name, int? nbest) => name switch
    {
        "jsonl" => OutputFormat.Jsonl,
        "moses" => OutputFormat.Moses,
        "text" when nbest > 1 => throw new UsageException("--format text has one line for each input line, so it cannot hold a list. Use jsonl or moses with --nbest."),
        null when nbest is not null => OutputFormat.Moses,
        _ => OutputFormat.Text,
    };

    private static void Pipe(string folder, LineReader lines, TranslationSettings settings, WorkContext work)
    {
        using Translator translator = Translator.Open(folder);
        settings.Check(translator.Manifest);
        using StreamWriter output = Terminal.OpenOutput();
        new LinePump(lines, output, (first, batch) => translator.Render(first, batch, settings)).Run(work);
    }
}
