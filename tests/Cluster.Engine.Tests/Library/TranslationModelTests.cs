using System.Text;
using System.Text.Json;
using Cluster.Engine.Library;
using Cluster.Engine.Text;
using Cluster.Engine.Translating;

namespace Cluster.Engine.Tests.Library;

/// <summary>Lines, batches and documents through the public API.</summary>
public sealed class TranslationModelTests(MadeUpModel trained) : IClassFixture<MadeUpModel>, IDisposable
{
    private readonly TranslationModel _model = trained.Open();
    private readonly TempFolder _folder = new();

    [Theory]
    [InlineData("phrase", null, 1, false)]
    [InlineData("phrase", 2, 5, false)]
    [InlineData("stack", null, 3, true)]
    public void ABatchHoldsWhatTheCommandLinesJsonDoes(string system, int? beam, int nbest, bool withBrackets)
    {
        string[] lines = [.. MadeUpModel.Lines, "", "s1 unknown s2. S3 s4!", "s1 [ s5 s2 ] s3"];
        var options = new TranslationOptions
        {
            System = system,
            Beam = beam,
            Nbest = nbest,
            Brackets = withBrackets ? BracketMode.Given : BracketMode.None,
            Threads = 3,
        };
        IReadOnlyList<TranslationResult> results = _model.TranslateLines(lines, options);

        Assert.Equal(lines, results.Select(result => result.Source));
        using Translator translator = Translator.Open(trained.Folder);
        Bracketing brackets = withBrackets ? Bracketing.Given : Bracketing.None;
        var settings = new TranslationSettings(system, beam, nbest, OutputFormat.Jsonl, brackets);
        foreach (TranslationResult result in results)
        {
            var expected = JsonElement.Parse(translator.Render(0, result.Source, settings));
            Assert.Equal(expected.GetProperty("translation").GetString(), result.Text);
            Assert.Equal(expected.GetProperty("system").GetString(), result.System);
            Assert.Equal(expected.GetProperty("in_coverage").GetBoolean(), result.InCoverage);
            Assert.Equal(expected.GetProperty("nbest").GetArrayLength(), result.Nbest.Count);
            Assert.All(result.Nbest, (candidate, rank) => AssertEqual(expected.GetProperty("nbest")[rank], candidate));
        }
    }

    [Fact]
    public void PlainTextIsTranslatedAsItsLinesAre()
    {
        IEnumerable<string> lines = MadeUpModel.Lines.Select(line => _model.TranslateLine(line).Text);
        Assert.Equal(string.Join('\n', lines), _model.Translate(string.Join('\n', MadeUpModel.Lines)));
        Assert.Equal(_model.Translate("s1 s2"), _model.TranslateLine("s1\ns2").Text);
        Assert.Empty(_model.TranslateLines([]));
    }

    [Fact]
    public void AScoreIsTheWeightedSumOfTheFeatures()
    {
        IReadOnlyDictionary<string, double> weights = _model.Description.Systems[0].Weights;
        TranslationCandidate best = _model.TranslateLine("s1 s5 s2 s3").Best;
        Assert.Equal(best.Features.Sum(feature => weights[feature.Key] * feature.Value), best.Score, tolerance: 1e-3);
    }

    [Fact]
    public void TheDescriptionGivesTheLanguagesAndSystems()
    {
        ModelDescription model = _model.Description;
        Assert.Equal(("xx", "yy", false, "phrase"), (model.From, model.To, model.Tokenized, model.DefaultSystem));
        Assert.Equal(["phrase", "stack"], model.Systems.Select(system => system.Name));
        Assert.Null(model.Systems[0].DevScore);
        Assert.Equal(ModelFolder.Describe(trained.Folder).Version, model.Version);
    }

    [Fact]
    public void AGlossaryAndAMemoryHoldOnlyForTheCallsThatNameThem()
    {
        var options = new TranslationOptions
        {
            Glossary = Glossary.FromPairs([new TranslationPair("s2", "forced")]),
            Memory = TranslationMemory.FromPairs([new TranslationPair("s3 s4", "As I\nwrote it"), new("s1 s2", " ")]),
        };
        Assert.Equal("t1 forced", _model.TranslateLine("s1 s2", options).Text);
        Assert.Equal("As I wrote it", _model.TranslateLine("s3 s4", options).Text);
        Assert.Equal("t1 t2", _model.TranslateLine("s1 s2").Text);

        var empty = new TranslationOptions
        {
            Glossary = Glossary.FromPairs([]),
            Memory = TranslationMemory.FromPairs([]),
        };
        Assert.Equal("t1 t2", _model.TranslateLine("s1 s2", empty).Text);
    }

    [Fact]
    public void ProgressCountsUpToTheWholeBatch()
    {
        List<ProgressReport> reports = [];
        _model.TranslateLines(
            MadeUpModel.Lines,
            new TranslationOptions { Progress = new ProgressHandler(reports.Add) }
        );
        Assert.Equal(reports.Select(report => report.Done).Order(), reports.Select(report => report.Done));
        Assert.Equal((50L, (long?)50, "lines"), (reports[^1].Done, reports[^1].Total, reports[^1].Unit));
    }

    [Fact]
    public void ABatchStopsWhenItIsCancelledOrItsModelIsDisposed()
    {
        using var cancellation = new CancellationTokenSource();
        var cancels = new TranslationOptions
        {
            Threads = 2,
            Progress = new ProgressHandler(_ => cancellation.Cancel()),
        };
        Assert.Throws<OperationCanceledException>(() =>
            _model.TranslateLines(MadeUpModel.Lines, cancels, cancellation.Token)
        );

        var disposes = new TranslationOptions { Threads = 2, Progress = new ProgressHandler(_ => _model.Dispose()) };
        Assert.Throws<ObjectDisposedException>(() => _model.TranslateLines(MadeUpModel.Lines, disposes));
    }

    [Fact]
    public void TagsFollowTheirWordsInADocument()
    {
        byte[] page = _model.TranslateDocument("page.html", "<p>s1 <b>s2</b> s3</p><script>s4</script>"u8);
        Assert.Equal("<p>t1 <b>t2</b> t3</p><script>s4</script>", Encoding.UTF8.GetString(page));
    }

    [Fact]
    public void AFolderOfDocumentsIsTranslatedIntoAnother()
    {
        Directory.CreateDirectory(_folder["site/part"]);
        _folder.Write("site/part/page.md", "# s1 *s2*");
        _folder.Write("site/logo.png", "No document.");
        List<string> notes = [];

        _model.TranslateFiles(_folder["site"], _folder["out"], new TranslationOptions { OnNote = notes.Add });

        string written = Assert.Single(Directory.GetFiles(_folder["out"], "*", SearchOption.AllDirectories));
        Assert.Equal(_folder["out/part/page.md"], written);
        Assert.Equal("# t1 *t2*\n", File.ReadAllText(written));
        Assert.Contains("logo.png", Assert.Single(notes));
    }

    public void Dispose()
    {
        _model.Dispose();
        _folder.Dispose();
    }

    private static void AssertEqual(JsonElement expected, TranslationCandidate candidate)
    {
        Assert.Equal(expected.GetProperty("translation").GetString(), candidate.Text);
        Assert.Equal(expected.GetProperty("score").GetSingle(), (float)candidate.Score);
        Assert.Equal(
            expected.GetProperty("alignment").EnumerateArray().Select(link => $"{link[0]}-{link[1]}"),
            candidate.Alignment.Select(pair => pair.ToString())
        );
        Dictionary<string, double> features = expected
            .GetProperty("features")
            .EnumerateObject()
            .ToDictionary(feature => feature.Name, feature => (double)feature.Value.GetSingle());
        Assert.Equal(features, candidate.Features.ToDictionary());
    }
}
