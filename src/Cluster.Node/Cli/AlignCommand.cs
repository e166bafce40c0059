using System.CommandLine;
using Cluster.Engine.Learning.Alignment;
using Cluster.Engine.Primitives;
using Cluster.Engine.Training;
using Cluster.Engine.Work;

namespace Cluster.Node.Cli;

/// <summary><c>mtc align</c>: writes a line of word links for each pair of a parallel text.</summary>
internal sealed class AlignCommand : Command
{
    // The first is the default. Aligners differ in what they call the intersection, so it has two names.
    private static readonly OrderedDictionary<string, Symmetrization> Methods = new()
    {
        ["grow-diag-final-and"] = Symmetrization.GrowDiagFinalAnd,
        ["grow-diag-final"] = Symmetrization.GrowDiagFinal,
        ["grow-diag"] = Symmetrization.GrowDiag,
        ["grow"] = Symmetrization.Grow,
        ["union"] = Symmetrization.Union,
        ["intersection"] = Symmetrization.Intersection,
        ["intersect"] = Symmetrization.Intersection,
        ["forward"] = Symmetrization.Forward,
        ["reverse"] = Symmetrization.Reverse,
    };

    private readonly Option<string> _source = CommonOptions.Required(
        "--source",
        "FILE",
        "Source text, one sentence a line."
    );
    private readonly Option<string> _target = CommonOptions.Required(
        "--target",
        "FILE",
        "Its translation, line by line."
    );
    private readonly Option<bool> _tokenized = ModelOptions.Tokenized();
    private readonly Option<string> _symmetrize = CommonOptions.Choice(
        "--symmetrize",
        "How the two directions are combined.",
        [.. Methods.Keys]
    );
    private readonly Option<string?> _encoding = CommonOptions.Encoding();
    private readonly Option<int> _threads = CommonOptions.Threads();

    public AlignCommand()
        : base("align", "Link the words of parallel text.")
    {
        this.AddOptions(_source, _target, _tokenized, _symmetrize, _encoding, CommonOptions.Seed(), _threads);
        SetAction(Run);
    }

    private void Run(ParseResult call)
    {
        WordLink[][] linksByPair = Align(call);
        Terminal.WriteLines(linksByPair.Select(links => string.Join(' ', links)));
    }

    private WordLink[][] Align(ParseResult call)
    {
        using var progress = new ProgressDisplay();
        WorkContext work = progress.Work(call.GetValue(_threads));
        var corpus = Bitext.Read(
            call.GetRequiredValue(_source),
            call.GetRequiredValue(_target),
            call.GetValue(_encoding),
            work
        );
        Symmetrization method = Methods[call.GetRequiredValue(_symmetrize)];
        return LineAligner.Align(corpus, call.GetValue(_tokenized), method, work);
    }
}
