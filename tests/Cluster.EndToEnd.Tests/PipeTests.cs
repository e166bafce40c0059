using System.Diagnostics;
using System.Text;
using System.Text.Json;

namespace Cluster.EndToEnd.Tests;

public class PipeTests(ToyModel model) : IClassFixture<ToyModel>
{
    private const string Sentence = "My brother is at the station.";
    private const string Translation = "Mon frère est à la gare.";

    [Fact]
    public async Task EachLineIsAnsweredAsItArrives()
    {
        using Process process = Mtc.Start("translate", "--model", model.Folder);
        for (int i = 0; i < 3; i++)
        {
            await process.StandardInput.WriteAsync(Sentence + "\n");
            await process.StandardInput.FlushAsync();
            Assert.Equal(Translation, await process.StandardOutput.ReadLineAsync().WaitAsync(TimeSpan.FromMinutes(2)));
        }

        process.StandardInput.Close();
        await process.WaitForExitAsync();
        Assert.Equal(0, process.ExitCode);
    }

    [Fact]
    public void AwkwardLinesStayInStep()
    {
        string longWord = new('x', 100_000);
        string[] lines = Translate(
            $"\uFEFF{Sentence}\r\n\n \t\n{Sentence.ToUpperInvariant()}\nMy\u00A0brother\u2028is\rat\0the  station.\n"
                + $"{string.Join(' ', Enumerable.Repeat("my brother", 2500))}\n{longWord}\n{Sentence} {Sentence}\nMy Brother Is At The Station."
        ).Lines;
        Assert.Equal([Translation, "", "", "MON FRÈRE EST À LA GARE.", Translation], lines[..5]);
        Assert.Equal(2500, lines[5].Split(' ').Count(word => word == "frère"));
        Assert.Equal([longWord, $"{Translation} {Translation}", Translation], lines[6..]);
    }

    [Fact]
    public void PlaceholdersSyntaxAndUnknownWordsComeThroughOnce()
    {
        string[] kept =
        [
            "{0}",
            "{{user.id}}",
            "%2$s",
            "https://example.org/a?b=1&c=2",
            "tom@example.org",
            "👍🏽",
            "iPhone",
            "NaCl",
            "[X,1]",
            "|||",
            "R&D",
            "&amp;",
            "<s>",
            "<unk>",
        ];
        string[] lines = Translate(
            string.Concat(kept.Select(text => $"My brother is at {text} and Tom drinks tea.\n"))
        ).Lines;
        Assert.All(kept.Zip(lines), pair => Assert.Equal(2, pair.Second.Split(pair.First).Length));
    }

    [Fact]
    public void ThreadsAndNeighboursDoNotChangeALine()
    {
        string[] input = [.. File.ReadLines(model.Source).Select(line => string.Join(' ', line.Split(' ').Reverse()))];
        string[] forwards = Translate(
            string.Join('\n', input),
            "--format",
            "jsonl",
            "--nbest",
            "5",
            "--threads",
            "1"
        ).Lines;
        string[] backwards = Translate(
            string.Join('\n', input.Reverse()),
            "--format",
            "jsonl",
            "--nbest",
            "5",
            "--threads",
            "3"
        ).Lines;
        Assert.Equal(forwards, backwards.Reverse());
    }

    [Fact]
    public void JsonLinesHoldTheListTheLinksAndTheFeatures()
    {
        JsonElement[] lines =
        [
            .. Translate("Tom  drinks\ttea.\n\nTom drinks kvass.\n", "--format", "jsonl", "--nbest", "8")
                .Lines.Select(line => JsonDocument.Parse(line).RootElement),
        ];
        Assert.Equal("Tom boit du thé.", lines[0].GetProperty("translation").GetString());
        Assert.Equal("phrase", lines[0].GetProperty("system").GetString());
        Assert.Contains("[1,1]", lines[0].GetProperty("alignment").GetRawText());
        Assert.Contains("[2,3]", lines[0].GetProperty("alignment").GetRawText());
        Assert.Equal(-5, lines[0].GetProperty("features").GetProperty("word_penalty").GetDouble());
        Assert.Equal(
            8,
            lines[0]
                .GetProperty("nbest")
                .EnumerateArray()
                .Select(entry => entry.GetProperty("translation").GetString())
                .Distinct()
                .Count()
        );
        Assert.Equal("", lines[1].GetProperty("translation").GetString());
        Assert.Equal([true, true, false], lines.Select(line => line.GetProperty("in_coverage").GetBoolean()));
    }

    [Fact]
    public void MosesLinesHaveFourFieldsWhateverTheText()
    {
        string[][] lines =
        [
            .. Translate($"{Sentence}\nTom ||| Anna\n", "--format", "moses", "--nbest", "3")
                .Lines.Select(line => line.Split("|||")),
        ];
        Assert.Equal(["0 ", "0 ", "0 ", "1 ", "1 ", "1 "], lines.Select(fields => fields[0]));
        Assert.All(lines, fields => Assert.Equal(4, fields.Length));
        Assert.Equal($" {Translation} ", lines[0][1]);
    }

    [Fact]
    public void ABadByteIsReportedAfterTheLinesBeforeIt()
    {
        using var folder = new TempFolder();
        File.WriteAllBytes(folder["input"], Encoding.Latin1.GetBytes($"{Sentence}\nTom drinks café.\n"));
        Outcome refused = Mtc.Run("translate", "--model", model.Folder, "--input", folder["input"]);
        Assert.Equal((1, Translation + "\n"), (refused.Status, refused.Output));
        Assert.Contains("line 2", refused.Error);
        Assert.Contains("--encoding", refused.Error);
        Assert.Contains("café", Translate("", "--input", folder["input"], "--encoding", "windows-1252").Lines[1]);
    }

    [Fact]
    public void ExplainShowsThePhrasesAndKeepsBracketsAsText()
    {
        Outcome outcome = Mtc.Run("explain", "--model", model.Folder, "Tom drinks [red] tea.").Succeeded();
        Assert.Equal(Translate("Tom drinks [red] tea.").Lines[0], outcome.Lines[0]);
        Assert.Contains(outcome.Lines, line => line.Contains("drinks") && line.Contains("boit"));
        Assert.Contains(outcome.Lines, line => line.Contains("copied"));
        Assert.Contains(outcome.Lines, line => line.Contains("distortion"));
    }

    private Outcome Translate(string input, params string[] options) =>
        Mtc.Pipe(input, ["translate", "--model", model.Folder, .. options]).Succeeded();
}
