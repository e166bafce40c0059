using System.Text.Json;

namespace Cluster.EndToEnd.Tests;

/// <summary>
/// The <c>grammatical</c> system with a written grammar, on the example of Wu and Wong's paper, which is in
/// examples/grammatical.
/// </summary>
public sealed class GrammaticalTests : IDisposable
{
    private readonly TempFolder _folder = new();

    private string Model => _folder["model"];

    [Fact]
    public void ThePapersExampleGetsThePapersTree()
    {
        Train(Example("grammar.txt")).Succeeded();

        const string Sentence = "He is the son of Stephen.";
        string[] explained = Mtc.Run($"explain --model {Model} {Sentence}").Succeeded().Lines;

        Assert.Equal("他是史蒂芬的兒子。", explained[0]);
        Assert.Equal(
            "[[[he/他]Prn]NP [[is/是]V [the/ε]NOISE ⟨[son/兒子]N [of/的]Mod [Stephen/史蒂芬]N⟩NP]VP [./。]Punc]S",
            explained[1]
        );

        AssertUnknownWordsAndUnparsedLinesLoseNothing();
    }

    [Fact]
    public void ARuleInBracketsIsNotMirroredAndATerminalNeedsNoSource()
    {
        Train(_folder.Write("grammar", "S -> Prn VP Punc", "VP -> [V 了 NP]", "NP -> [N 的 N]")).Succeeded();

        Outcome translated = Mtc.Pipe("He knows the son of Stephen.\n", $"translate --model {Model}").Succeeded();

        Assert.Equal("他認識了兒子的史蒂芬。\n", translated.Output);
    }

    [Fact]
    public void AGrammarThatDoesNotFitTheLexiconIsReportedByLine()
    {
        // One useless alternative is only a warning.
        Outcome warned = Train(_folder.Write("grammar", "S -> NP V", "NP -> Prn | Noun")).Succeeded();
        Assert.Contains("grammar, line 2: Noun has no rule", warned.Error);

        // A grammar that can derive nothing is refused, and the model stays as it was.
        string[] before = Folders.Contents(Model);
        Outcome refused = Train(_folder.Write("grammar", "# Nothing is tagged so", "S -> Noun Verb"));
        Assert.Equal(ExitStatus.Failure, refused.Status);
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
        Outcome refused = Mtc.Run($"train --from en --to zh --model {Model} {options.Split(' ')}");

        Assert.Equal(ExitStatus.WrongCall, refused.Status);
        Assert.Contains(remedy, refused.Error);
    }

    public void Dispose() => _folder.Dispose();

    private static string Example(string name) => Path.Combine(Checkout.Root, "examples", "grammatical", name);

    private static void AssertTranslatedBy(string system, bool inCoverage, JsonElement line)
    {
        Assert.Equal(system, line.Text("system"));
        Assert.Equal(inCoverage, line.Flag("in_coverage"));
    }

    private void AssertUnknownWordsAndUnparsedLinesLoseNothing()
    {
        const int Sons = 300;
        string manySons = string.Join(' ', Enumerable.Repeat("son of", Sons));
        string input = $"She knows the friend of Ingrid.\nHe is the son of {{0}}.\nStephen knows\n{manySons}\n";

        JsonElement[] lines = Mtc.Pipe(input, $"translate --model {Model} --format jsonl").Succeeded().JsonLines();

        // An unknown name and a placeholder are copied as nouns.
        Assert.Equal("她認識Ingrid的朋友。", lines[0].Text("translation"));
        AssertTranslatedBy("grammatical", inCoverage: true, lines[0]);
        Assert.Equal("他是{0}的兒子。", lines[1].Text("translation"));
        AssertTranslatedBy("grammatical", inCoverage: true, lines[1]);

        // The last two lines have no parse, so they go to the back-off system, which keeps every word.
        string?[] eitherOrder = ["史蒂芬認識", "認識史蒂芬"];
        Assert.Contains(lines[2].Text("translation"), eitherOrder);
        AssertTranslatedBy("itg", inCoverage: false, lines[2]);
        Assert.Equal(Sons, lines[3].Text("translation")!.Count(character => character == '兒'));
        Assert.Equal("itg", lines[3].Text("system"));
    }

    private Outcome Train(string grammar)
    {
        CommandLine data = $"--grammar {grammar} --lexicon {Example("lexicon.tsv")} --monolingual {Example("text.zh")}";
        return Mtc.Run($"train --from en --to zh --model {Model} --systems grammatical {data}");
    }
}
