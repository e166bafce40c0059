using System.CommandLine;
using System.IO.Compression;
using Cluster.Engine.Learning.Corpora;
using Cluster.Engine.Learning.Ngrams;
using Cluster.Engine.Models;
using Cluster.Engine.Models.LanguageModels;
using Cluster.Engine.Primitives;
using Cluster.Engine.Text;
using Cluster.Engine.Work;

namespace Cluster.Node.Cli;

/// <summary><c>mtc lm</c>: builds and queries ARPA language models, over words split at spaces.</summary>
internal static class LmCommand
{
    public static Command Create() => new("lm", "Build and score n-gram language models.") { Build(), Score() };

    private static Command Build()
    {
        var text = CommonOptions.Required("--text", "FILE", "Tokenised text, one sentence a line.");
        var order = new Option<int>("--order")
        {
            Description = "The longest n-gram.",
            HelpName = "N",
            DefaultValueFactory = _ => 5,
        }.Between(1, NgramLevel.MaxOrder);
        var output = CommonOptions.Required(
            "--output",
            "FILE",
            "The ARPA file to write, gzipped if its name ends in .gz."
        );
        var (encoding, threads) = (CommonOptions.Encoding(), CommonOptions.Threads());
        var command = new Command("build", "Estimate a modified Kneser-Ney model.")
        {
            text,
            order,
            output,
            encoding,
            threads,
        };
        command.SetAction(call =>
        {
            string path = call.GetRequiredValue(output);
            ModelOptions.ProtectInputs(path, call.GetValue(text));
            using var progress = new ProgressDisplay();
            WorkContext work = progress.Work(call.GetValue(threads));
            using var file = new AtomicFile(path);
            var sentences = EncodedText.Encode(Sentences(call.GetRequiredValue(text), call.GetValue(encoding), work));
            work.Progress(new WorkProgress("Estimating the language model", 0, 0, "words"));
            NgramLevel[] levels = KneserNey.Estimate(sentences, call.GetValue(order), work);
            work.Progress(new WorkProgress($"Writing {Path.GetFileName(path)}", 0, 0, "n-grams"));
            using (
                GZipStream? gzip = path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase)
                    ? new(file.Stream, CompressionLevel.Optimal, leaveOpen: true)
                    : null
            )
            using (StreamWriter writer = Terminal.Writer((Stream?)gzip ?? file.Stream))
            {
                ArpaWriter.Write(writer, levels, sentences.Vocabulary);
            }

            file.Commit();
        });
        return command;
    }

    private static Command Score()
    {
        var lm = CommonOptions.Required("--lm", "FILE", "An ARPA file.");
        var text = CommonOptions.Required("--text", "FILE", "Tokenised text, one sentence a line.");
        var (json, encoding, threads) = (CommonOptions.Json(), CommonOptions.Encoding(), CommonOptions.Threads());
        var command = new Command("score", "Measure a text's perplexity, with unknown words and sentence ends.")
        {
            lm,
            text,
            json,
            encoding,
            threads,
        };
        command.SetAction(call =>
        {
            var work = new WorkContext { Threads = call.GetValue(threads), Note = Terminal.Note };
            IEnumerable<string[]> sentences = Sentences(call.GetRequiredValue(text), call.GetValue(encoding), work);
            var vocabulary = new VocabularyBuilder();
            using LineReader arpa = LineReader.Open(call.GetRequiredValue(lm), call.GetValue(encoding), work.Note);
            using var model = LanguageModel.Build(ArpaReader.Read(arpa, vocabulary), work);
            (double perplexity, long tokens, long unknown) = Perplexity.Measure(model, vocabulary, sentences);
            using StreamWriter output = Terminal.OpenOutput();
            output.WriteLine(
                call.GetValue(json)
                    ? $$"""{"perplexity":{{Math.Min(perplexity, double.MaxValue)}},"tokens":{{tokens}},"unknown":{{unknown}}}"""
                    : $"Perplexity: {perplexity:F4}\nTokens:     {tokens}\nUnknown:    {unknown}"
            );
        });
        return command;
    }

    private static IEnumerable<string[]> Sentences(string path, string? encoding, WorkContext work) =>
        ParallelText.Read([path], encoding, work)[0].Select(Words.Split);
}
