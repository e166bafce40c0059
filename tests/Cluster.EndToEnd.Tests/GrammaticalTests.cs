using System.Text.Json;

namespace Cluster.EndToEnd.Tests;

public sealed class GrammaticalTests : IDisposable
{
    private static readonly string Example = Path.Combine(Checkout.Root, "examples", "grammatical");

    private readonly TempFolder _folder = new();

    private string Model => _folder["model"];

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void ThePapersExampleGetsThePapersTree()
    {
        Train(Path.Combine(Example, "grammar.txt")).Succeeded();
        Assert.Equal(
            [
                "他是史蒂芬的兒子。",
                "[[[he/他]Prn]NP [[is/是]V [the/ε]NOISE ⟨[son/兒子]N [of/的]Mod [Stephen/史蒂芬]N⟩NP]VP [./。]Punc]S",
            ],
            Mtc.Run("explain", "--model", Model, "He is the son of Stephen.").Succeeded().Lines[..2]
        );

        // An unknown name and a placeholder are copied as nouns. The last two lines have no parse, and lose nothing.
        string many = string.Join(' ', Enumerable.Repeat("son of", 300));
        (string?, string?, bool)[] lines =
        [
            .. Mtc.Pipe(
                    $"She knows the friend of Ingrid.\nHe is the son of {{0}}.\nStephen knows\n{many}\n",
                    "translate",
                    "--model",
                    Model,
                    "--format",
                    "jsonl"
                )
                .Succeeded()
                .Lines.Select(line => JsonElement.Parse(line))
                .Select(line =>
                    (
                        line.GetProperty("translation").GetString(),
                        line.GetProperty("system").GetString(),
                        line.GetProperty("in_coverage").GetBoolean()
                    )
                ),
        ];
        Assert.Equal(
            [("她認識Ingrid的朋友。", "grammatical", true), ("他是{0}的兒子。", "grammatical", true)],
            lines[..2]
        );
        Assert.Contains(
            lines[2],
            ((string?, string?, bool)[])[("史蒂芬認識", "itg", false), ("認識史蒂芬", "itg", false)]
        );
        Assert.Equal((300, "itg"), (lines[3].Item1!.Count(c => c == '兒'), lines[3].Item2));
    }

    [Fact]
    public void ARuleInBracketsIsNotMirroredAndATerminalNeedsNoSource()
    {
        Train(_folder.Write("grammar", "S -> Prn VP Punc", "VP -> [V 了 NP]", "NP -> [N 的 N]")).Succeeded();
        Assert.Equal(
            "他認識了兒子的史蒂芬。\n",
            Mtc.Pipe("He knows the son of Stephen.\n", "translate", "--model", Model).Succeeded().Output
        );
    }

    [Fact]
    public void AGrammarThatDoesNotFitTheLexiconIsReportedByLine()
    {
        Assert.Contains(
            "grammar, line 2: Noun has no rule",
            Train(_folder.Write("grammar", "S -> NP V", "NP -> Prn | Noun")).Succeeded().Error
        );
        string[] before = Folders.Contents(Model);
        Outcome refused = Train(_folder.Write("grammar", "# Nothing is tagged so", "S -> Noun Verb"));
        Assert.Equal(1, refused.Status);
        Assert.Contains("grammar, line 2: The start symbol S derives no sentence", refused.Error);
        Assert.Equal(before, Folders.Contents(Model));
    }

    [Theory]
    [InlineData("--systems grammatical --lexicon x", "grammatical needs --target-treebank, or --grammar")]
    [InlineData("--source x --target y --grammar z", "Add grammatical to --systems")]
    [InlineData("--systems phrase,itg --lexicon x", "phrase needs --source and --target")]
    [InlineData("--systems syntax", "--systems has no 'syntax'")]
    public void AWrongCallSaysWhatIsMissing(string options, string remedy)
    {
        Outcome outcome = Mtc.Run(["train", "--from", "en", "--to", "zh", "--model", Model, .. options.Split(' ')]);
        Assert.Equal(2, outcome.Status);
        Assert.Contains(remedy, outcome.Error);
    }

    private Outcome Train(string grammar) =>
        Mtc.Run(
            "train",
            "--from",
            "en",
            "--to",
            "zh",
            "--model",
            Model,
            "--systems",
            "grammatical",
            "--grammar",
            grammar,
            "--lexicon",
            Path.Combine(Example, "lexicon.tsv"),
            "--monolingual",
            Path.Combine(Example, "text.zh")
        );
}
