using System.Diagnostics;
using System.IO.Compression;
using System.Text;
using System.Text.Json;

namespace Cluster.EndToEnd.Tests;

public sealed class CommandTests(ToyModel model) : IClassFixture<ToyModel>, IDisposable
{
    private readonly TempFolder _folder = new();

    [Theory]
    [InlineData("fr", "Nous avons un petit chien.")]
    [InlineData("zh", "老师住在柏林。")]
    public void TheDemoTranslatesAndSaysThatItIsAToy(string to, string expected)
    {
        string output = Mtc.Run("demo", "--to", to).Succeeded().Output;
        Assert.Contains(expected, output);
        Assert.Contains("toy", output);
        Assert.Contains("mtc train --from en", output);
    }

    [Fact]
    public void ACorpusSavedOnWindowsGivesTheSameModel()
    {
        File.WriteAllText(_folder["en"], string.Join("\r\n", File.ReadLines(model.Source)), Encoding.Unicode);
        using (var gzip = new GZipStream(File.Create(_folder["fr.gz"]), CompressionMode.Compress))
        {
            gzip.Write(
                Encoding.UTF8.GetBytes("\uFEFF" + File.ReadAllText(model.Target).Normalize(NormalizationForm.FormD))
            );
        }

        Train(_folder["en"], _folder["fr.gz"], _folder["model"], "--threads", "1").Succeeded();
        Assert.Equal(Folders.Contents(model.Folder), Folders.Contents(_folder["model"]));
        Assert.Matches("Pairs used: +265\nPairs skipped: +0\n(?s:.*)Dev score: +bleu", model.Report);
    }

    [Fact]
    public void SidesOfDifferentLengthAreRefusedWithBothCounts()
    {
        Outcome outcome = Train(model.Source, _folder.Write("short", "un", "deux"), _folder["model"]);
        Assert.Equal(1, outcome.Status);
        Assert.Contains($"{model.Source} has 265 lines and {_folder["short"]} has 2", outcome.Error);
        Assert.Single(Directory.GetFileSystemEntries(_folder.Root));
    }

    [Fact]
    public void AFolderThatCannotBeMadeIsAClearError()
    {
        Outcome outcome = Train(model.Source, model.Target, Path.Combine(_folder.Write("file", ""), "model"));
        Assert.Equal(1, outcome.Status);
        Assert.StartsWith("mtc: Cannot make the model", outcome.Error);
    }

    [Theory]
    [InlineData("frobnicate")]
    [InlineData("translate")]
    [InlineData("translate --model m --beam 0")]
    [InlineData("translate --model m --nbest many")]
    [InlineData("translate --model m --nbest 5 --format text")]
    [InlineData("tune --model m --source s --reference r --optimizer adam")]
    [InlineData("train --from en --to fr --source s --target t --model m --dev-source d")]
    [InlineData("train --from en --to fr --source s --target t --model m --memory-budget lots")]
    public void AWrongCallExitsWithTwoAndOneLine(string call)
    {
        Outcome outcome = Mtc.Run(call.Split(' '));
        Assert.Equal((2, ""), (outcome.Status, outcome.Output));
        Assert.Matches("^mtc: .*--help`.\n$", outcome.Error);
    }

    [Fact]
    public void ALanguageModelIsBuiltAndScoredAndNeverReplacesItsText()
    {
        string text = _folder.Write("text", "a b", "a c");
        Mtc.Run("lm", "build", "--text", text, "--order", "3", "--output", _folder["lm.arpa.gz"]).Succeeded();
        JsonElement score = JsonDocument
            .Parse(
                Mtc.Run(
                        "lm",
                        "score",
                        "--lm",
                        _folder["lm.arpa.gz"],
                        "--text",
                        _folder.Write("test", "a b z"),
                        "--json"
                    )
                    .Succeeded()
                    .Output
            )
            .RootElement;
        Assert.Equal((4, 1), (score.GetProperty("tokens").GetInt32(), score.GetProperty("unknown").GetInt32()));
        Assert.InRange(score.GetProperty("perplexity").GetDouble(), 2, 10);
        File.CreateSymbolicLink(_folder["link"], text);
        Assert.Equal(2, Mtc.Run("lm", "build", "--text", _folder["link"], "--output", text).Status);
        Assert.Equal("a b\na c\n", File.ReadAllText(text));
    }

    [Fact]
    public void AlignGivesALineOfLinksForEachPair()
    {
        string[] lines = Mtc.Run("align", "--source", model.Source, "--target", model.Target).Succeeded().Lines;
        Assert.Equal(265, lines.Length);
        Assert.Equal("0-0 1-1 2-2 3-3 4-4 5-5", lines[0]);
    }

    [Fact]
    public void TuningThatIsKilledContinuesToTheWeightsOfAnUnbrokenRun()
    {
        (string[] source, string[] target) = MadeUpCorpus.Make(2000, seed: 1);
        string[] dev =
        [
            "--source",
            _folder.Write("dev.s", source[..400]),
            "--reference",
            _folder.Write("dev.t", target[..400]),
            "--optimizer",
            "mert",
        ];
        foreach (string name in (string[])["unbroken", "killed"])
        {
            Train(
                    _folder.Write("s", source[400..]),
                    _folder.Write("t", target[400..]),
                    _folder[name],
                    "--tokenized",
                    "--no-tune"
                )
                .Succeeded();
        }

        Mtc.Run(["tune", "--model", _folder["unbroken"], .. dev]).Succeeded();
        using (Process tuning = Mtc.Start(["tune", "--model", _folder["killed"], "--threads", "1", .. dev]))
        {
            while (
                !tuning.WaitForExit(5)
                && Directory.GetFiles(_folder["killed"], "*.0", SearchOption.AllDirectories).Length == 0
            ) { }

            tuning.Kill();
            tuning.WaitForExit();
        }

        Assert.Contains("reused", Mtc.Run(["tune", "--model", _folder["killed"], .. dev]).Succeeded().Error);
        Assert.Equal(Folders.Contents(_folder["unbroken"]), Folders.Contents(_folder["killed"]));
    }

    public void Dispose() => _folder.Dispose();

    private static Outcome Train(string source, string target, string folder, params string[] options) =>
        Mtc.Run([
            "train",
            "--from",
            "en",
            "--to",
            "fr",
            "--source",
            source,
            "--target",
            target,
            "--model",
            folder,
            .. options,
        ]);
}
