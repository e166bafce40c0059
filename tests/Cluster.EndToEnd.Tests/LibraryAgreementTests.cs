using System.Text.Json;
using Cluster.Engine.Library;

namespace Cluster.EndToEnd.Tests;

/// <summary>Gives the library and the <c>mtc</c> program the same work, and expects the same bytes from both.</summary>
public sealed class LibraryAgreementTests : IDisposable
{
    private readonly TempFolder _folder = new();

    private string OfProgram => _folder["program"];

    private string OfLibrary => _folder["library"];

    [Fact]
    public void BothTrainTuneAndTeachTheSameModel()
    {
        (string[] source, string[] target) = MadeUpCorpus.Make(pairs: 330, seed: 1);
        string corpusSource = _folder.Write("corpus.xx", source[30..]);
        string corpusTarget = _folder.Write("corpus.yy", target[30..]);
        string devSource = _folder.Write("dev.xx", source[..30]);
        string devTarget = _folder.Write("dev.yy", target[..30]);
        string lexicon = _folder.Write("lexicon", "s99\tt99");
        CommandLine corpus = $"--from xx --to yy --source {corpusSource} --target {corpusTarget}";
        CommandLine choices = $"--systems phrase,itg --lexicon {lexicon} --monolingual {devTarget} --seed 7";

        Mtc.Run($"train --model {OfProgram} {corpus} {choices} --tokenized").Succeeded();
        var training = new TrainingOptions
        {
            From = "xx",
            To = "yy",
            Corpus = ParallelCorpus.FromFiles(corpusSource, corpusTarget),
            Systems = ["phrase", "itg"],
            SystemOptions = [new NamedOption("lexicon", lexicon)],
            Monolingual = TextSource.FromFiles(devTarget),
            Seed = 7,
            Tokenized = true,
        };
        ModelFolder.Train(OfLibrary, training);
        AssertTheModelsAreEqual();

        CommandLine method = "--system phrase --optimizer mert --metric chrf";
        Mtc.Run($"tune --model {OfProgram} --source {devSource} --reference {devTarget} {method}").Succeeded();
        var tuning = new TuningOptions
        {
            Source = TextSource.FromFiles(devSource),
            References = [TextSource.FromLines(target[..30])],
            System = "phrase",
            Optimizer = "mert",
            Metric = "chrf",
        };
        ModelFolder.Tune(OfLibrary, tuning);
        AssertTheModelsAreEqual();

        Mtc.Run($"learn --model {OfProgram} --source {devSource} --target {devTarget}").Succeeded();
        ModelFolder.Learn(
            OfLibrary,
            new LearningOptions { Corrections = ParallelCorpus.FromFiles(devSource, devTarget) }
        );
        AssertTheModelsAreEqual();
    }

    [Fact]
    public void BothTranslateADocumentAlikeWithAGlossaryAndAMemory()
    {
        string corpus = Path.Combine(Checkout.Root, "src", "Cluster.Node", "Demo", "corpus.tsv");
        var training = new TrainingOptions
        {
            From = "en",
            To = "fr",
            Corpus = ParallelCorpus.FromTranslatorFiles(corpus),
        };
        ModelFolder.Train(OfLibrary, training);
        string page = _folder.Write("page.html", "<h1>Good luck!</h1><p>We have a <b>small</b> dog. Where is Tom?</p>");
        string terms = _folder.Write("terms.txt", "dog\tchienne");
        string memory = _folder.Write("memory.csv", "en,fr", "Good luck!,Bonne chance !");

        Outcome program = Mtc.Run($"translate --model {OfLibrary} --input {page} --glossary {terms} --memory {memory}");
        var reading = new ReadingOptions { From = "en", To = "fr" };
        var options = new TranslationOptions
        {
            Glossary = Glossary.FromFile(terms, reading),
            Memory = TranslationMemory.FromFiles([memory], reading),
        };
        using var model = TranslationModel.Open(OfLibrary);
        model.TranslateFiles(page, _folder["page.fr.html"], options);

        Assert.Contains("<h1>Bonne chance !</h1><p>Nous avons une <b>petite</b> chienne.", program.Succeeded().Output);
        Assert.Equal(program.Output, File.ReadAllText(_folder["page.fr.html"]));
    }

    [Fact]
    public void BothGiveTheSameScoresAndPValues()
    {
        string[] reference = MadeUpCorpus.Make(pairs: 40, seed: 1).Target;
        string[] ours = [.. reference.Select(line => line.Replace("t1", "T1", StringComparison.Ordinal))];
        string[] theirs = [.. reference.Select(line => line.Replace("t2", "x", StringComparison.Ordinal))];
        CommandLine files = $"--hypothesis {_folder.Write("ours", ours)} --reference {_folder.Write("ref", reference)}";

        Outcome program = Mtc.Run($"score {files} --compare {_folder.Write("theirs", theirs)} --json");
        var options = new ScoringOptions
        {
            References = [TextSource.FromFiles(_folder["ref"])],
            CompareWith = [TextSource.FromLines(theirs)],
        };
        IReadOnlyList<MetricScore> scores = Scorer.Score(TextSource.FromLines(ours), options);

        var json = JsonElement.Parse(program.Succeeded().Output);
        Assert.Equal(json.EnumerateObject().Select(metric => metric.Name), scores.Select(score => score.Metric));
        foreach (MetricScore score in scores)
        {
            JsonElement expected = json.GetProperty(score.Metric);
            JsonElement compared = expected.GetProperty("compared")[0];
            Assert.Equal(expected.GetProperty("score").GetDouble(), score.Score, precision: 4);
            Assert.Equal(expected.GetProperty("signature").GetString(), score.Signature);
            Assert.Equal(compared.GetProperty("score").GetDouble(), score.Comparisons[0].Score, precision: 4);
            Assert.Equal(compared.GetProperty("p_value").GetDouble(), score.Comparisons[0].PValue, precision: 4);
        }
    }

    public void Dispose() => _folder.Dispose();

    /// <summary>A manifest holds every weight, and the checksum of every part.</summary>
    private void AssertTheModelsAreEqual() =>
        Assert.Equal(
            File.ReadAllText(Path.Combine(OfProgram, "model.json")),
            File.ReadAllText(Path.Combine(OfLibrary, "model.json"))
        );
}
