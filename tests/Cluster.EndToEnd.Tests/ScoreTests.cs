using System.Text.Json;

namespace Cluster.EndToEnd.Tests;

public sealed class ScoreTests : IDisposable
{
    private readonly TempFolder _folder = new();
    private readonly string _reference;

    public ScoreTests() => _reference = _folder.Write("reference", "un café au lait", "", "a b c d");

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void JsonHoldsEachMetricAndEachComparison()
    {
        string other = _folder.Write("other", "un café au lait", "", "a b x y");
        JsonElement result = JsonElement.Parse(
            Score(_reference, "--metric", "bleu,ter", "--compare", other, "--json").Succeeded().Output
        );
        Assert.Equal(["bleu", "ter"], result.EnumerateObject().Select(metric => metric.Name));
        Assert.Equal(100, result.GetProperty("bleu").GetProperty("score").GetDouble());
        Assert.StartsWith(
            "nrefs:1|case:mixed|eff:no|tok:13a|smooth:exp|",
            result.GetProperty("bleu").GetProperty("signature").GetString()
        );

        // Two of eight words are wrong. With one line that differs, every swap gives the same difference.
        JsonElement compared = Assert.Single(result.GetProperty("ter").GetProperty("compared").EnumerateArray());
        Assert.Equal(
            (other, 25.0, 1.0),
            (
                compared.GetProperty("file").GetString(),
                compared.GetProperty("score").GetDouble(),
                compared.GetProperty("p_value").GetDouble()
            )
        );
    }

    [Fact]
    public void DecomposedAccentsMatchWithANote()
    {
        Outcome outcome = Score(
                _folder.Write("decomposed", "Un cafe\u0301 au lait\r", "\r", "a b c d\r"),
                "--lowercase"
            )
            .Succeeded();
        Assert.Equal(
            ["bleu 100.00", "chrf 100.00", "ter    0.00", "nist   3.00"],
            outcome.Lines.Select(line => line[..11])
        );
        Assert.Contains("NFC", outcome.Error);
    }

    [Fact]
    public void FilesOfDifferentLengthsAreRefused()
    {
        Outcome outcome = Score(_folder.Write("short", "a", "b"));
        Assert.Equal((1, ""), (outcome.Status, outcome.Output));
        Assert.Contains($"{_folder["short"]} has 2 lines and {_reference} has 3", outcome.Error);
    }

    [Theory]
    [InlineData("--metric")]
    [InlineData("--tokenize")]
    public void AnUnknownNameIsAWrongCall(string option)
    {
        Outcome outcome = Score(_reference, option, "meteor");
        Assert.Equal(2, outcome.Status);
        Assert.Contains("meteor", outcome.Error);
    }

    private Outcome Score(string hypothesis, params string[] options) =>
        Mtc.Run(["score", "--hypothesis", hypothesis, "--reference", _reference, .. options]);
}
