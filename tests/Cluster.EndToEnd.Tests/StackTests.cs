using System.Text.Json;

namespace Cluster.EndToEnd.Tests;

/// <summary>The <c>stack</c> system on the sentences of Wu and Ng's paper, which are in examples/stack.</summary>
public sealed class StackTests : IDisposable
{
    private readonly TempFolder _folder = new();

    private string Model => _folder["model"];

    [Fact]
    public void ThePapersSentencesAreTranslatedWithFewerNodesInBrackets()
    {
        CommandLine corpus = $"--from zh --to en --source {Example("corpus.zh")} --target {Example("corpus.en")}";
        Mtc.Run($"train {corpus} --model {Model} --systems stack --no-tune").Succeeded();
        string bracketedInput = File.ReadAllText(Example("input.zh"));
        string plainInput = string.Concat(bracketedInput.Where(character => character is not ('[' or ']' or ' ')));

        JsonElement[] bracketed = Translate(bracketedInput, brackets: "given");
        JsonElement[] plain = Translate(plainInput, brackets: "none");

        Assert.Equal(File.ReadAllLines(Example("expected.en")), bracketed.Select(line => line.Text("translation")));
        Assert.True(SearchNodes(bracketed) < SearchNodes(plain));

        // To find the brackets by itself it needs a parser, which this model lacks.
        Outcome refused = Mtc.Pipe(bracketedInput, $"translate --model {Model} --brackets auto");
        Assert.Contains("--source-treebank", refused.Error);
    }

    public void Dispose() => _folder.Dispose();

    private static string Example(string name) => Path.Combine(Checkout.Root, "examples", "stack", name);

    private static int SearchNodes(JsonElement[] lines) => lines.Sum(line => line.Whole("nodes"));

    private JsonElement[] Translate(string input, string brackets) =>
        Mtc.Pipe(input, $"translate --model {Model} --brackets {brackets} --format jsonl").Succeeded().JsonLines();
}
