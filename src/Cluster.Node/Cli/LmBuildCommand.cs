using System.CommandLine;
using System.IO.Compression;
using Cluster.Engine.Learning.Corpora;
using Cluster.Engine.Learning.Ngrams;
using Cluster.Engine.Models.LanguageModels;
using Cluster.Engine.Primitives;
using Cluster.Engine.Text;
using Cluster.Engine.Translating;
using Cluster.Engine.Work;

namespace Cluster.Node.Cli;

/// <summary>
/// <c>mtc lm build</c>: estimates a language model of words split at spaces, and writes it as an ARPA file.
/// </summary>
internal sealed class LmBuildCommand : Command
{
    private const int DefaultOrder = 5;

    private readonly Option<string> _text = CommonOptions.Required(
        "--text",
        "FILE",
        "Tokenised text, one sentence a line."
    );
    private readonly Option<int> _order = new Option<int>("--order")
    {
        Description = "The longest n-gram.",
        HelpName = "N",
        DefaultValueFactory = _ => DefaultOrder,
    }.Between(1, NgramLevel.MaxOrder);
    private readonly Option<string> _output = CommonOptions.Required(
        "--output",
        "FILE",
        "The ARPA file to write, gzipped if its name ends in .gz."
    );
    private readonly Option<string?> _encoding = CommonOptions.Encoding();
    private readonly Option<int> _threads = CommonOptions.Threads();

    public LmBuildCommand()
        : base("build", "Estimate a modified Kneser-Ney model.")
    {
        this.AddOptions(_text, _order, _output, _encoding, _threads);
        SetAction(Run);
    }

    private void Run(ParseResult call)
    {
        string input = call.GetRequiredValue(_text);
        string output = call.GetRequiredValue(_output);
        UsageException.ThrowIfRefused(() => OutputPaths.CheckIsNoInput(output, input));
        using var progress = new ProgressDisplay();
        WorkContext work = progress.Work(call.GetValue(_threads));

        // The output is opened before the work, so that a wrong path costs no time.
        using var file = new AtomicFile(output);
        IReadOnlyList<string> lines = ParallelText.Read([input], call.GetValue(_encoding), work)[0];
        var sentences = EncodedText.Encode(lines.Select(Words.Split));

        work.Progress(new WorkProgress("Estimating the language model", 0, 0, "words"));
        NgramLevel[] levels = KneserNey.Estimate(sentences, call.GetValue(_order), work);

        work.Progress(new WorkProgress($"Writing {Path.GetFileName(output)}", 0, 0, "n-grams"));
        if (output.EndsWith(".gz", StringComparison.OrdinalIgnoreCase))
        {
            using var gzip = new GZipStream(file.Stream, CompressionLevel.Optimal, leaveOpen: true);
            WriteArpa(gzip, levels, sentences);
        }
        else
        {
            WriteArpa(file.Stream, levels, sentences);
        }

        file.Commit();
    }

    private static void WriteArpa(Stream stream, NgramLevel[] levels, EncodedText sentences)
    {
        using StreamWriter writer = Terminal.Writer(stream);
        ArpaWriter.Write(writer, levels, sentences.Vocabulary);
    }
}
