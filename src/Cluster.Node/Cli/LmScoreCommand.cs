using System.CommandLine;
using Cluster.Engine.Learning.Corpora;
using Cluster.Engine.Models;
using Cluster.Engine.Models.LanguageModels;
using Cluster.Engine.Text;
using Cluster.Engine.Work;

namespace Cluster.Node.Cli;

/// <summary>
/// <c>mtc lm score</c>: measures the perplexity of words split at spaces, by the model in an ARPA file.
/// </summary>
internal sealed class LmScoreCommand : Command
{
    private readonly Option<string> _arpa = CommonOptions.Required("--lm", "FILE", "An ARPA file.");
    private readonly Option<string> _text = CommonOptions.Required(
        "--text",
        "FILE",
        "Tokenised text, one sentence a line."
    );
    private readonly Option<bool> _json = CommonOptions.Json();
    private readonly Option<string?> _encoding = CommonOptions.Encoding();
    private readonly Option<int> _threads = CommonOptions.Threads();

    public LmScoreCommand()
        : base("score", "Measure a text's perplexity, with unknown words and sentence ends.")
    {
        this.AddOptions(_arpa, _text, _json, _encoding, _threads);
        SetAction(Run);
    }

    private void Run(ParseResult call)
    {
        var work = new WorkContext { Threads = call.GetValue(_threads), Note = Terminal.Note };
        string? encoding = call.GetValue(_encoding);
        IReadOnlyList<string> lines = ParallelText.Read([call.GetRequiredValue(_text)], encoding, work)[0];

        var vocabulary = new VocabularyBuilder();
        using LineReader arpa = LineReader.Open(call.GetRequiredValue(_arpa), encoding, work.Note);
        using var model = LanguageModel.Build(ArpaReader.Read(arpa, vocabulary), work);
        (double perplexity, long tokens, long unknown) = Perplexity.Measure(
            model,
            vocabulary,
            lines.Select(Words.Split)
        );

        if (call.GetValue(_json))
        {
            // JSON has no way to write infinity.
            double finite = Math.Min(perplexity, double.MaxValue);
            Terminal.WriteLines($$"""{"perplexity":{{finite}},"tokens":{{tokens}},"unknown":{{unknown}}}""");
        }
        else
        {
            Terminal.WriteLines($"Perplexity: {perplexity:F4}", $"Tokens:     {tokens}", $"Unknown:    {unknown}");
        }
    }
}
