namespace Cluster.EndToEnd.Tests;

public sealed class ParseTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void ATreebankAloneMakesAModelThatParses()
    {
        Mtc.Run(
                "train",
                "--from",
                "en",
                "--to",
                "fr",
                "--source-treebank",
                _folder.Write("trees", MadeUpTreebank.Lines(150)),
                "--model",
                _folder["model"]
            )
            .Succeeded();
        string[] lines = Parse("\nThe dogs didn’t see the cat. The child saw the ducks.\n").Succeeded().Lines;
        Assert.Equal(
            [
                "# sent_id = 2-1",
                "# text = The dogs didn’t see the cat.",
                "1\tThe\tthe\tDET\tDT\tDefinite=Def\t2\tdet\t_\tChunk=B-NP",
                "2\tdogs\tdog\tNOUN\tNNS\tNumber=Plur\t5\tnsubj\t_\tChunk=I-NP",
                "3\tdid\tdo\tAUX\tVBD\tTense=Past|VerbForm=Fin\t5\taux\t_\tChunk=B-VP|SpaceAfter=No",
                "4\tn’t\tnot\tPART\tRB\tPolarity=Neg\t5\tadvmod\t_\tChunk=I-VP",
            ],
            lines[..6]
        );
        Assert.Equal(2, lines.Count(line => line.Length == 0));

        string[] tokens = ["Didn't", "cafe\u0301", "{0}", ".", "#", "The", "&amp;", "1\u00A0000"];
        Assert.Equal(
            tokens,
            Parse(string.Join(' ', tokens), "--tokenized").Succeeded().Lines[2..^1].Select(line => line.Split('\t')[1])
        );

        // What it writes is a treebank.
        Mtc.Run(
                "train",
                "--from",
                "en",
                "--to",
                "fr",
                "--source-treebank",
                _folder.Write("again", lines),
                "--model",
                _folder["second"]
            )
            .Succeeded();

        Outcome otherSide = Parse("Le chat.", "--side", "target");
        Assert.Equal(1, otherSide.Status);
        Assert.Contains("--target-treebank", otherSide.Error);
        Outcome translated = Mtc.Pipe("The cat.", "translate", "--model", _folder["model"]);
        Assert.Equal(1, translated.Status);
        Assert.Contains("mtc parse", translated.Error);
    }

    private Outcome Parse(string text, params string[] options) =>
        Mtc.Pipe(text, ["parse", "--model", _folder["model"], .. options]);
}
