using System.Text.Json;

namespace Cluster.EndToEnd.Tests;

public sealed class StackTests
{
    [Fact]
    public void ThePapersSentencesAreTranslatedWithFewerNodesInBrackets()
    {
        using var folder = new TempFolder();
        static string Example(string name) => Path.Combine(Checkout.Root, "examples", "stack", name);
        Mtc.Run(
                "train",
                "--from",
                "zh",
                "--to",
                "en",
                "--model",
                folder["model"],
                "--systems",
                "stack",
                "--no-tune",
                "--source",
                Example("corpus.zh"),
                "--target",
                Example("corpus.en")
            )
            .Succeeded();
        JsonElement[] Translate(string input, string brackets) =>
            [
                .. Mtc.Pipe(input, "translate", "--model", folder["model"], "--brackets", brackets, "--format", "jsonl")
                    .Succeeded()
                    .Lines.Select(line => JsonElement.Parse(line)),
            ];

        string input = File.ReadAllText(Example("input.zh"));
        JsonElement[] bracketed = Translate(input, "given"),
            plain = Translate(string.Concat(input.Where(c => c is not ('[' or ']' or ' '))), "none");
        Assert.Equal(
            File.ReadAllLines(Example("expected.en")),
            bracketed.Select(line => line.GetProperty("translation").GetString())
        );
        Assert.True(
            bracketed.Sum(line => line.GetProperty("nodes").GetInt32())
                < plain.Sum(line => line.GetProperty("nodes").GetInt32())
        );
        Assert.Contains(
            "--source-treebank",
            Mtc.Pipe(input, "translate", "--model", folder["model"], "--brackets", "auto").Error
        );
    }
}
