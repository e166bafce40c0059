using System.CommandLine;
using Cluster.Engine.Adaptation;
using Cluster.Engine.Documents;
using Cluster.Engine.Text;
using Cluster.Engine.Translating;
using Cluster.Engine.Work;
using Cluster.Node.Client;

namespace Cluster.Node.Cli;

/// <summary><c>mtc translate</c>: a pipe that calls the engine directly, or a durable job on a cluster.</summary>
internal static class TranslateCommand
{
    public static Command Create()
    {
        var model = CommonOptions.Required("--model", "DIR", "The model folder, or with --cluster a pushed name.");
        var input = CommonOptions.Optional(
            "--input",
            "FILE",
            "Lines of text, a document, or a folder of documents. The default is standard input."
        );
        var output = CommonOptions.Optional(
            "--output",
            "FILE",
            "Run as a durable job, which continues if it is killed and run again. The default is standard output."
        );
        var beam = new Option<int?>("--beam")
        {
            Description = "Hypotheses kept at each step. More is slower and finds higher scores.",
            HelpName = "N",
        }.Between(1, TranslationSettings.MaxBeam);
        var nbest = new Option<int?>("--nbest")
        {
            Description = "List up to N distinct translations of each line.",
            HelpName = "N",
        }.Between(1, TranslationSettings.MaxNbest);
        var format = new Option<string?>("--format")
        {
            Description = "The default is text, or moses with --nbest.",
        }.AcceptOnlyFromAmong("text", "jsonl", "moses");
        var glossary = CommonOptions.Optional(
            "--glossary",
            "FILE",
            "Terms to force: a term, a tab and its translation on each line, or CSV or TBX."
        );
        var memory = CommonOptions.Many(
            "--memory",
            "FILE",
            "Translation memories. An exact match is returned as it is, and a close one guides the search."
        );
        var brackets = ModelOptions.Brackets();
        var (system, encoding, seed, threads) = (
            ModelOptions.System(),
            CommonOptions.Encoding(),
            CommonOptions.Seed(),
            CommonOptions.Threads()
        );
        var command = new Command("translate", "Translate text, one output line for each input line.")
        {
            model,
            input,
            output,
            system,
            beam,
            nbest,
            format,
            brackets,
            glossary,
            memory,
            encoding,
            seed,
            threads,
        }.WithCluster();
        command.SetAction(call =>
        {
            var settings = new TranslationSettings(
                call.GetValue(system),
                call.GetValue(beam),
                call.GetValue(nbest) ?? 0,
                Format(call.GetValue(format), call.GetValue(nbest)),
                call.GetBracketing(brackets)
            );
            using var progress = new ProgressDisplay();
            WorkContext work = progress.Work(call.GetValue(threads));
            (string name, string? charset, ClusterTarget? cluster) = (
                call.GetRequiredValue(model),
                call.GetValue(encoding),
                ClusterOptions.Read(call)
            );
            Direction Languages() => ModelOptions.Languages(name, cluster, work);
            settings = settings with
            {
                Glossary = call.GetValue(glossary) is { } terms
                    ? GlossaryFile.Read(terms, charset, work.Note, Languages)
                    : null,
                Memory = call.GetValue(memory) is [_, ..] memories
                    ? CorpusFiles
                        .Read(memories, Languages(), charset)
                        .Pairs.ConvertAll(pair => new TextPair(pair.Source, pair.Target))
                    : null,
            };
            if (call.GetValue(output) is { } target)
            {
                ModelOptions.ProtectInputs(
                    target,
                    [
                        call.GetValue(input),
                        call.GetValue(glossary),
                        .. call.GetValue(memory) ?? [],
                        .. Directory.Exists(name) ? Directory.GetFiles(name) : [],
                    ]
                );
            }

            if (DocumentTranslation.Takes(call.GetValue(input)))
            {
                settings = DocumentTranslation.Settings(settings);
                new DocumentTranslation(Languages(), charset, work).Run(
                    call.GetValue(input)!,
                    call.GetValue(output),
                    (passages, results) =>
                    {
                        if (call.GetValue(output) is null && cluster is null)
                        {
                            Pipe(
                                name,
                                passages,
                                () => new StreamWriter(results),
                                settings,
                                work with
                                {
                                    Progress = _ => { },
                                }
                            );
                            return;
                        }

                        ClusterTranslation
                            .RunAsync(cluster, name, passages, results, settings, work)
                            .GetAwaiter()
                            .GetResult();
                    }
                );
                return;
            }

            using LineReader lines = call.GetValue(input) is { } path
                ? LineReader.Open(path, charset, work.Note)
                : LineReader.Open(Console.OpenStandardInput(), "standard input", charset, work.Note);
            var check = new BracketCheck(lines, settings.Brackets, work.Note);
            if (call.GetValue(output) is not null || cluster is not null)
            {
                // Waited for and not awaited, so that a pipe pays for no asynchronous machinery.
                ClusterTranslation
                    .RunAsync(cluster, name, lines, call.GetValue(output), settings, work)
                    .GetAwaiter()
                    .GetResult();
            }
            else
            {
                // A bar would tangle with answers on the terminal, and says nothing of a pipe that waits for its input.
                bool showProgress =
                    Console.IsOutputRedirected && (call.GetValue(input) is not null || !Console.IsErrorRedirected);
                Pipe(
                    name,
                    lines,
                    Terminal.OpenOutput,
                    settings,
                    showProgress ? work : work with { Progress = _ => { } }
                );
            }

            check.ThrowIfAnyWereWrong();
        });
        return command;
    }

    private static OutputFormat Format(string? name, int? nbest) =>
        name switch
        {
            "jsonl" => OutputFormat.Jsonl,
            "moses" => OutputFormat.Moses,
            "text" when nbest > 1 => throw new UsageException(
                "--format text has one line for each input line, so it cannot hold a list. Use jsonl or moses with --nbest."
            ),
            null when nbest is not null => OutputFormat.Moses,
            _ => OutputFormat.Text,
        };

    private static void Pipe(
        string folder,
        LineReader lines,
        Func<StreamWriter> open,
        TranslationSettings settings,
        WorkContext work
    )
    {
        using Translator translator = Translator.Open(folder);
        settings.Check(translator.Manifest);
        using StreamWriter output = open();
        new LinePump(lines, output, (first, batch) => translator.Render(first, batch, settings)).Run(work);
    }
}
