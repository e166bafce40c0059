using System.Diagnostics;
using System.IO.Compression;
using System.Text;
using System.Text.Json;

namespace Cluster.EndToEnd.Tests;

/// <summary>The local commands <c>demo</c>, <c>train</c>, <c>lm</c>, <c>align</c> and <c>tune</c>.</summary>
public sealed class CommandTests(ToyModel model) : IClassFixture<ToyModel>, IDisposable
{
    private readonly TempFolder _folder = new();

    [Theory]
    [InlineData("fr", "Nous avons un petit chien.")]
    [InlineData("zh", "老师住在柏林。")]
    public void TheDemoTranslatesAndSaysThatItIsAToy(string language, string translation)
    {
        string output = Mtc.Run($"demo --to {language}").Succeeded().Output;

        Assert.Contains(translation, output);
        Assert.Contains("toy", output);
        Assert.Contains("mtc train --from en", output);
    }

    [Fact]
    public void ACorpusSavedOnWindowsGivesTheSameModel()
    {
        // One side is UTF-16 with CRLF. The other is compressed, with a byte order mark and decomposed accents.
        File.WriteAllText(_folder["en"], string.Join("\r\n", File.ReadLines(model.Source)), Encoding.Unicode);
        string decomposed = File.ReadAllText(model.Target).Normalize(NormalizationForm.FormD);
        WriteGzip(_folder["fr.gz"], "\uFEFF" + decomposed);

        Train(_folder["en"], _folder["fr.gz"], _folder["model"], "--threads 1").Succeeded();

        Assert.Equal(Folders.Contents(model.Folder), Folders.Contents(_folder["model"]));
        Assert.Matches($"Pairs used: +{ToyModel.Pairs}\nPairs skipped: +0\n(?s:.*)Dev score: +bleu", model.Report);
    }

    [Fact]
    public void SidesOfDifferentLengthAreRefusedWithBothCounts()
    {
        string shortSide = _folder.Write("short", "un", "deux");

        Outcome refused = Train(model.Source, shortSide, _folder["model"]);

        Assert.Equal(ExitStatus.Failure, refused.Status);
        Assert.Contains($"{model.Source} has {ToyModel.Pairs} lines and {shortSide} has 2", refused.Error);
        Assert.Equal([shortSide], Directory.GetFileSystemEntries(_folder.Root));
    }

    [Fact]
    public void AFolderThatCannotBeMadeIsAClearError()
    {
        string insideAFile = Path.Combine(_folder.Write("file", ""), "model");

        Outcome refused = Train(model.Source, model.Target, insideAFile);

        Assert.Equal(ExitStatus.Failure, refused.Status);
        Assert.StartsWith("mtc: Cannot make the model", refused.Error);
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
        Outcome refused = Mtc.Run(call);

        Assert.Equal(ExitStatus.WrongCall, refused.Status);
        Assert.Equal("", refused.Output);
        Assert.Matches("^mtc: .*--help`.\n$", refused.Error);
    }

    [Fact]
    public void ALanguageModelIsBuiltAndScored()
    {
        string text = _folder.Write("text", "a b", "a c");
        string test = _folder.Write("test", "a b z");
        string languageModel = _folder["lm.arpa.gz"];

        Mtc.Run($"lm build --text {text} --order 3 --output {languageModel}").Succeeded();
        JsonElement score = Mtc.Run($"lm score --lm {languageModel} --text {test} --json").Succeeded().Json();

        // The end of the sentence is the fourth token, and z is unknown.
        Assert.Equal(4, score.Whole("tokens"));
        Assert.Equal(1, score.Whole("unknown"));
        Assert.InRange(score.Number("perplexity"), 2, 10);
    }

    [Fact]
    public void ALanguageModelNeverReplacesItsText()
    {
        string text = _folder.Write("text", "a b", "a c");
        File.CreateSymbolicLink(_folder["link"], text);

        Outcome refused = Mtc.Run($"lm build --text {_folder["link"]} --output {text}");

        Assert.Equal(ExitStatus.WrongCall, refused.Status);
        Assert.Equal("a b\na c\n", File.ReadAllText(text));
    }

    [Fact]
    public void AlignGivesALineOfLinksForEachPair()
    {
        string[] lines = Mtc.Run($"align --source {model.Source} --target {model.Target}").Succeeded().Lines;

        Assert.Equal(ToyModel.Pairs, lines.Length);
        Assert.Equal("0-0 1-1 2-2 3-3 4-4 5-5", lines[0]);
    }

    [Fact]
    public void TuningThatIsKilledContinuesToTheWeightsOfAnUnbrokenRun()
    {
        const int DevPairs = 400;
        var corpus = MadeUpCorpus.Make(2000, seed: 1);
        string devSource = _folder.Write("dev.source", corpus.Source[..DevPairs]);
        string devTarget = _folder.Write("dev.target", corpus.Target[..DevPairs]);
        string source = _folder.Write("source", corpus.Source[DevPairs..]);
        string target = _folder.Write("target", corpus.Target[DevPairs..]);
        string unbroken = _folder["unbroken"];
        string killed = _folder["killed"];
        Train(source, target, unbroken, "--tokenized --no-tune").Succeeded();
        Train(source, target, killed, "--tokenized --no-tune").Succeeded();
        CommandLine tune = $"tune --source {devSource} --reference {devTarget} --optimizer mert";
        Mtc.Run($"{tune} --model {unbroken}").Succeeded();

        using (Process tuning = Mtc.Start($"{tune} --model {killed} --threads 1"))
        {
            KillAfterItsFirstStage(tuning, killed);
        }

        Outcome resumed = Mtc.Run($"{tune} --model {killed}").Succeeded();

        Assert.Contains("reused", resumed.Error);
        Assert.Equal(Folders.Contents(unbroken), Folders.Contents(killed));
    }

    public void Dispose() => _folder.Dispose();

    private static Outcome Train(string source, string target, string folder, CommandLine? options = null) =>
        Mtc.Run($"train --from en --to fr --source {source} --target {target} --model {folder} {options}");

    private static void WriteGzip(string path, string text)
    {
        using var gzip = new GZipStream(File.Create(path), CompressionMode.Compress);
        gzip.Write(Encoding.UTF8.GetBytes(text));
    }

    /// <summary>Tuning keeps each finished stage under the model's folder, in a file that ends in its number.</summary>
    private static void KillAfterItsFirstStage(Process tuning, string folder)
    {
        while (!tuning.WaitForExit(milliseconds: 5))
        {
            if (Directory.GetFiles(folder, "*.0", SearchOption.AllDirectories).Length > 0)
            {
                break;
            }
        }

        tuning.Kill();
        tuning.WaitForExit();
    }
}
