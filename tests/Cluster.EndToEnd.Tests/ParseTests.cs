namespace Cluster.EndToEnd.Tests;

/// <summary><c>mtc parse</c>, which writes its analysis of a text in the CoNLL-U format.</summary>
public sealed class ParseTests : IDisposable
{
    private readonly TempFolder _folder = new();

    private string Model => _folder["model"];

    [Fact]
    public void ATreebankAloneMakesAModelThatParses()
    {
        Train(_folder.Write("trees", MadeUpTreebank.Lines(150)), Model);

        string[] parsed = Parse("\nThe dogs didn’t see the cat. The child saw the ducks.\n").Succeeded().Lines;

        // The first sentence's id says that it is the first on line 2. An empty line ends each of the two sentences.
        Assert.Equal(
            [
                "# sent_id = 2-1",
                "# text = The dogs didn’t see the cat.",
                "1\tThe\tthe\tDET\tDT\tDefinite=Def\t2\tdet\t_\tChunk=B-NP",
                "2\tdogs\tdog\tNOUN\tNNS\tNumber=Plur\t5\tnsubj\t_\tChunk=I-NP",
                "3\tdid\tdo\tAUX\tVBD\tTense=Past|VerbForm=Fin\t5\taux\t_\tChunk=B-VP|SpaceAfter=No",
                "4\tn’t\tnot\tPART\tRB\tPolarity=Neg\t5\tadvmod\t_\tChunk=I-VP",
            ],
            parsed[..6]
        );
        Assert.Equal(2, parsed.Count(line => line.Length == 0));

        // What it writes is a treebank that can be trained on.
        Train(_folder.Write("parsed", parsed), _folder["second"]);

        AssertGivenTokensAreKeptAsTheyAre();
        AssertTheModelSaysWhatItCannotDo();
    }

    public void Dispose() => _folder.Dispose();

    private static void Train(string treebank, string model) =>
        Mtc.Run($"train --from en --to fr --source-treebank {treebank} --model {model}").Succeeded();

    private void AssertGivenTokensAreKeptAsTheyAre()
    {
        const int FormColumn = 1;
        string[] tokens = ["Didn't", "cafe\u0301", "{0}", ".", "#", "The", "&amp;", "1\u00A0000"];

        string[] parsed = Parse(string.Join(' ', tokens), "--tokenized").Succeeded().Lines;

        // The words stand between two lines of comments and an empty line.
        string[] words = parsed[2..^1];
        Assert.Equal(tokens, words.Select(line => line.Split('\t')[FormColumn]));
    }

    private void AssertTheModelSaysWhatItCannotDo()
    {
        Outcome otherSide = Parse("Le chat.", "--side target");
        Assert.Equal(ExitStatus.Failure, otherSide.Status);
        Assert.Contains("--target-treebank", otherSide.Error);

        Outcome translated = Mtc.Pipe("The cat.", $"translate --model {Model}");
        Assert.Equal(ExitStatus.Failure, translated.Status);
        Assert.Contains("mtc parse", translated.Error);
    }

    private Outcome Parse(string text, CommandLine? options = null) =>
        Mtc.Pipe(text, $"parse --model {Model} {options}");
}
