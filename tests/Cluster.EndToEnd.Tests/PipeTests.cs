using System.Diagnostics;
using System.Text;
using System.Text.Json;

namespace Cluster.EndToEnd.Tests;

/// <summary><c>mtc translate</c> from standard input to standard output with no cluster, and <c>explain</c>.</summary>
public sealed class PipeTests(ToyModel model) : IClassFixture<ToyModel>
{
    private const string Sentence = "My brother is at the station.";
    private const string Translation = "Mon frère est à la gare.";

    [Fact]
    public async Task EachLineIsAnsweredAsItArrives()
    {
        using Process pipe = Mtc.Start($"translate --model {model.Folder}");
        for (int i = 0; i < 3; i++)
        {
            await pipe.StandardInput.WriteAsync(Sentence + "\n");
            await pipe.StandardInput.FlushAsync();
            Assert.Equal(Translation, await pipe.StandardOutput.ReadLineAsync().WaitAsync(TimeSpan.FromMinutes(2)));
        }

        pipe.StandardInput.Close();
        await pipe.WaitForExitAsync();
        Assert.Equal(0, pipe.ExitCode);
    }

    [Fact]
    public void AwkwardLinesStayInStep()
    {
        const int Brothers = 2500;
        string longLine = string.Join(' ', Enumerable.Repeat("my brother", Brothers));
        string longWord = new('x', 100_000);
        string[] input =
        [
            $"\uFEFF{Sentence}\r",
            "",
            " \t",
            Sentence.ToUpperInvariant(),
            "My\u00A0brother\u2028is\rat\0the  station.",
            longLine,
            longWord,
            $"{Sentence} {Sentence}",
            "My Brother Is At The Station.",
        ];

        string[] lines = Translate(string.Join('\n', input)).Lines;

        Assert.Equal([Translation, "", "", "MON FRÈRE EST À LA GARE.", Translation], lines[..5]);
        Assert.Equal(Brothers, lines[5].Split(' ').Count(word => word == "frère"));
        Assert.Equal([longWord, $"{Translation} {Translation}", Translation], lines[6..]);
    }

    [Fact]
    public void PlaceholdersSyntaxAndUnknownWordsComeThroughOnce()
    {
        string[] placeholders = ["{0}", "{{user.id}}", "%2$s", "https://example.org/a?b=1&c=2", "tom@example.org"];
        string[] unknownWords = ["👍🏽", "iPhone", "NaCl"];
        string[] syntax = ["[X,1]", "|||", "R&D", "&amp;", "<s>", "<unk>"];
        string[] kept = [.. placeholders, .. unknownWords, .. syntax];
        string input = string.Concat(kept.Select(text => $"My brother is at {text} and Tom drinks tea.\n"));

        string[] lines = Translate(input).Lines;

        Assert.Equal(kept.Length, lines.Length);
        for (int i = 0; i < kept.Length; i++)
        {
            int occurrences = lines[i].Split(kept[i]).Length - 1;
            Assert.True(occurrences == 1, $"{kept[i]} occurs {occurrences} times in: {lines[i]}");
        }
    }

    [Fact]
    public void ThreadsAndNeighboursDoNotChangeALine()
    {
        // With their words reversed, the corpus's sentences are new to the model.
        string[] input = [.. File.ReadLines(model.Source).Select(line => string.Join(' ', line.Split(' ').Reverse()))];

        Outcome forwards = Translate(string.Join('\n', input), "--format jsonl --nbest 5 --threads 1");
        Outcome backwards = Translate(string.Join('\n', input.Reverse()), "--format jsonl --nbest 5 --threads 3");

        Assert.Equal(forwards.Lines, backwards.Lines.Reverse());
    }

    [Fact]
    public void JsonLinesHoldTheListTheLinksAndTheFeatures()
    {
        const string Input = "Tom  drinks\ttea.\n\nTom drinks kvass.\n";

        JsonElement[] lines = Translate(Input, "--format jsonl --nbest 8").JsonLines();

        JsonElement tea = lines[0];
        Assert.Equal("Tom boit du thé.", tea.Text("translation"));
        Assert.Equal("phrase", tea.Text("system"));
        Assert.Contains("[1,1]", tea.GetProperty("alignment").GetRawText());
        Assert.Contains("[2,3]", tea.GetProperty("alignment").GetRawText());
        Assert.Equal(-5, tea.GetProperty("features").Number("word_penalty"));
        Assert.Equal(8, tea.Items("nbest").DistinctBy(entry => entry.Text("translation")).Count());
        Assert.Equal("", lines[1].Text("translation"));

        // The model has never seen "kvass".
        Assert.Equal([true, true, false], lines.Select(line => line.Flag("in_coverage")));
    }

    [Fact]
    public void MosesLinesHaveFourFieldsWhateverTheText()
    {
        string[] lines = Translate($"{Sentence}\nTom ||| Anna\n", "--format moses --nbest 3").Lines;

        // An entry starts with the number of its input line, and then has the translation.
        string[][] entries = [.. lines.Select(line => line.Split("|||"))];
        Assert.Equal(["0 ", "0 ", "0 ", "1 ", "1 ", "1 "], entries.Select(fields => fields[0]));
        Assert.All(entries, fields => Assert.Equal(4, fields.Length));
        Assert.Equal($" {Translation} ", entries[0][1]);
    }

    [Fact]
    public void ABadByteIsReportedAfterTheLinesBeforeIt()
    {
        using var folder = new TempFolder();
        string input = folder["input"];
        File.WriteAllBytes(input, Encoding.Latin1.GetBytes($"{Sentence}\nTom drinks café.\n"));

        Outcome refused = Mtc.Run($"translate --model {model.Folder} --input {input}");

        Assert.Equal(ExitStatus.Failure, refused.Status);
        Assert.Equal(Translation + "\n", refused.Output);
        Assert.Contains("line 2", refused.Error);
        Assert.Contains("--encoding", refused.Error);

        // The remedy that the message names works.
        Assert.Contains("café", Translate("", $"--input {input} --encoding windows-1252").Lines[1]);
    }

    [Fact]
    public void ExplainShowsThePhrasesAndKeepsBracketsAsText()
    {
        const string Text = "Tom drinks [red] tea.";

        string[] lines = Mtc.Run($"explain --model {model.Folder} {Text}").Succeeded().Lines;

        Assert.Equal(Translate(Text).Lines[0], lines[0]);
        Assert.Contains(lines, line => line.Contains("drinks") && line.Contains("boit"));
        Assert.Contains(lines, line => line.Contains("copied"));
        Assert.Contains(lines, line => line.Contains("distortion"));
    }

    private Outcome Translate(string input, CommandLine? options = null) =>
        Mtc.Pipe(input, $"translate --model {model.Folder} {options}").Succeeded();
}
