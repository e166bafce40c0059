using System.CommandLine;
using Cluster.Engine.Learning.Alignment;
using Cluster.Engine.Primitives;
using Cluster.Engine.Training;
using Cluster.Engine.Work;

namespace Cluster.Node.Cli;

/// <summary><c>mtc align</c>: word links for parallel text.</summary>
internal static class AlignCommand
{
    private static readonly (string Name, Symmetrization Method)[] Methods =
    [
        ("grow-diag-final-and", Symmetrization.GrowDiagFinalAnd),
        ("grow-diag-final", Symmetrization.GrowDiagFinal),
        ("grow-diag", Symmetrization.GrowDiag),
        ("grow", Symmetrization.Grow),
        ("union", Symmetrization.Union),
        ("intersection", Symmetrization.Intersection),
        ("intersect", Symmetrization.Intersection),
        ("forward", Symmetrization.Forward),
        ("reverse", Symmetrization.Reverse),
    ];

    public static Command Create()
    {
        var source = CommonOptions.Required("--source", "FILE", "Source text, one sentence a line.");
        var target = CommonOptions.Required("--target", "FILE", "Its translation, line by line.");
        var symmetrize = ModelOptions.Choice(
            "--symmetrize",
            "How the two directions are combined.",
            Array.ConvertAll(Methods, method => method.Name)
        );
        var (tokenized, encoding, seed, threads) = (
            ModelOptions.Tokenized(),
            CommonOptions.Encoding(),
            CommonOptions.Seed(),
            CommonOptions.Threads()
        );
        var command = new Command("align", "Link the words of parallel text.")
        {
            source,
            target,
            tokenized,
            symmetrize,
            encoding,
            seed,
            threads,
        };
        command.SetAction(call =>
        {
            WordLink[][] links;
            using (var progress = new ProgressDisplay())
            {
                WorkContext work = progress.Work(call.GetValue(threads));
                Bitext corpus = Bitext.Read(
                    call.GetRequiredValue(source),
                    call.GetRequiredValue(target),
                    call.GetValue(encoding),
                    work
                );
                links = LineAligner.Align(
                    corpus,
                    call.GetValue(tokenized),
                    Methods.Single(method => method.Name == call.GetValue(symmetrize)).Method,
                    work
                );
            }

            using StreamWriter output = Terminal.OpenOutput();
            Array.ForEach(links, pair => output.WriteLine(string.Join(' ', pair)));
        });
        return command;
    }
}
