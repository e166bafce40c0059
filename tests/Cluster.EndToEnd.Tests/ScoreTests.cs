using System.Text.Json;

namespace Cluster.EndToEnd.Tests;

/// <summary><c>mtc score</c>, against a reference of three lines and eight words.</summary>
public sealed class ScoreTests : IDisposable
{
    private readonly TempFolder _folder = new();
    private readonly string _reference;

    public ScoreTests() => _reference = _folder.Write("reference", "un café au lait", "", "a b c d");

    [Fact]
    public void JsonHoldsEachMetricAndEachComparison()
    {
        string other = _folder.Write("other", "un café au lait", "", "a b x y");

        JsonElement result = Score(_reference, $"--metric bleu,ter --compare {other} --json").Succeeded().Json();

        Assert.Equal(["bleu", "ter"], result.EnumerateObject().Select(metric => metric.Name));
        JsonElement bleu = result.GetProperty("bleu");
        Assert.Equal(100, bleu.Number("score"));
        Assert.StartsWith("nrefs:1|case:mixed|eff:no|tok:13a|smooth:exp|", bleu.Text("signature"));

        // Two of eight words are wrong. The significance test swaps lines between the two files, and with only one line
        // that differs, every swap gives the same difference.
        JsonElement compared = Assert.Single(result.GetProperty("ter").Items("compared"));
        Assert.Equal(other, compared.Text("file"));
        Assert.Equal(25.0, compared.Number("score"));
        Assert.Equal(1.0, compared.Number("p_value"));
    }

    [Fact]
    public void DecomposedAccentsMatchWithANote()
    {
        string decomposed = _folder.Write("decomposed", "Un cafe\u0301 au lait\r", "\r", "a b c d\r");

        Outcome scored = Score(decomposed, "--lowercase").Succeeded();

        string[] expectedStarts = ["bleu 100.00", "chrf 100.00", "ter    0.00", "nist   3.00"];
        Assert.Equal(expectedStarts, scored.Lines.Select(line => line[..expectedStarts[0].Length]));
        Assert.Contains("NFC", scored.Error);
    }

    [Fact]
    public void FilesOfDifferentLengthsAreRefused()
    {
        string tooShort = _folder.Write("short", "a", "b");

        Outcome refused = Score(tooShort);

        Assert.Equal(ExitStatus.Failure, refused.Status);
        Assert.Equal("", refused.Output);
        Assert.Contains($"{tooShort} has 2 lines and {_reference} has 3", refused.Error);
    }

    [Theory]
    [InlineData("--metric")]
    [InlineData("--tokenize")]
    public void AnUnknownNameIsAWrongCall(string option)
    {
        Outcome refused = Score(_reference, $"{option} meteor");

        Assert.Equal(ExitStatus.WrongCall, refused.Status);
        Assert.Contains("meteor", refused.Error);
    }

    public void Dispose() => _folder.Dispose();

    private Outcome Score(string hypothesis, CommandLine? options = null) =>
        Mtc.Run($"score --hypothesis {hypothesis} --reference {_reference} {options}");
}
