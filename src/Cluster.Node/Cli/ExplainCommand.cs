using System.CommandLine;
using Cluster.Engine;
using Cluster.Engine.Search;
using Cluster.Engine.Systems;
using Cluster.Engine.Text;
using Cluster.Engine.Translating;

namespace Cluster.Node.Cli;

/// <summary>
/// <c>mtc explain</c>: translates one sentence, and shows the <see cref="Explanation"/> of the result.
/// </summary>
internal sealed class ExplainCommand : Command
{
    private const int Alternatives = 4;

    private readonly Option<string> _model = CommonOptions.Required("--model", "DIR", "The model folder.");
    private readonly Option<string?> _system = ModelOptions.System();
    private readonly Option<string> _brackets = ModelOptions.Brackets();

    // A user need not quote the sentence, so it may come as several words.
    private readonly Argument<string[]> _sentence = new("SENTENCE")
    {
        Description = "The text to translate.",
        Arity = ArgumentArity.OneOrMore,
    };

    public ExplainCommand()
        : base("explain", "Show how a sentence is translated.")
    {
        this.AddOptions(_model, _system, _brackets);
        Add(_sentence);
        SetAction(Run);
    }

    private void Run(ParseResult call)
    {
        using Translator translator = Translator.Open(call.GetRequiredValue(_model));
        var settings = new TranslationSettings(call.GetValue(_system), Brackets: call.GetBracketing(_brackets));
        settings.Check(translator.Manifest);
        string sentence = string.Join(' ', call.GetRequiredValue(_sentence));
        if (settings.Brackets == Bracketing.Given)
        {
            CheckBrackets(sentence);
        }

        OpenSystem system = translator.System(settings.System);
        PreparedLine line = translator.Codec.Prepare(sentence, settings.Brackets);
        var request = new SearchRequest(system.Weights, Beam: null, Count: 1 + Alternatives)
        {
            WithSteps = true,
            Brackets = settings.Brackets,
        };
        LineResult result = translator.Translate([line], system, request, align: false).Single();

        using StreamWriter output = Terminal.OpenOutput();
        new Explanation(line, system, result).Write(output);
    }

    private static void CheckBrackets(string sentence)
    {
        if (BracketedLine.Parse(sentence, unspaced: false).Mistake is { } mistake)
        {
            throw new MtcException($"In the sentence, {mistake}");
        }
    }
}
