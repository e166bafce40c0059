using Cluster.Engine.Models;
using Cluster.Engine.Systems;
using Cluster.Engine.Systems.Common;
using Cluster.Engine.Training;
using Cluster.Engine.Translating;
using Cluster.Engine.Work;

namespace Cluster.Engine.Tests.Systems;

/// <summary>
/// Shows that a system needs only its own files and a place in the catalog, by adding <see cref="WordListKind"/>.
/// </summary>
public sealed class AddedSystemTests : IDisposable
{
    private static readonly SystemCatalog Catalog = new([.. SystemCatalog.BuiltIn.Kinds, new WordListKind()]);

    private readonly TempFolder _folder = new();

    private string Model => _folder["model"];

    [Fact]
    public void ItsPartIsInTheManifestAndItIsTunedAndTranslates()
    {
        TrainingReport report = Train(Request("wordlist"));

        Assert.Contains(WordListKind.Part, ModelManifest.Read(Model).Parts.Select(part => part.Name));
        Assert.NotNull(report.Systems.Single().Dev);
        Assert.Equal("t1 t2 t3 new\n", Translate("wordlist", "s1 s2 s3 new"));
    }

    [Fact]
    public void ItsOptionIsCheckedAndReachesItsTraining()
    {
        MtcException unread = Assert.Throws<MtcException>(() => WithLeastLinks(Request("phrase"), "5").Choose());
        Assert.Equal("None of the systems to be built uses --least-links. Add wordlist to --systems.", unread.Message);

        MtcException tooSmall = Assert.Throws<MtcException>(() => WithLeastLinks(Request("wordlist"), "0").Choose());
        Assert.Equal(
            "The system option 'least-links' takes a number from 1 to 100000.",
            tooSmall.MessageFor(Audience.Library)
        );

        // No pair of words is linked this often, so the list is empty and every word is copied.
        Train(WithLeastLinks(Request("wordlist"), "100000"));
        Assert.Equal("s1 s2\n", Translate("wordlist", "s1 s2"));
    }

    [Fact]
    public void TheHybridTakesItAsAMember()
    {
        TrainingReport report = Train(Request("hybrid", "wordlist", "phrase"));

        Assert.Equal(["wordlist", "phrase", "hybrid"], report.Systems.Select(system => system.Name));
        Assert.Contains("from_wordlist", report.Systems[^1].Weights.Select(weight => weight.Name));
        Assert.Equal("t1 t2 t3\n", Translate("hybrid", "s1 s2 s3"));
    }

    [Fact]
    public void TrainingAgainWithoutItRemovesItsPart()
    {
        Train(Request("wordlist"));
        Train(Request("phrase"));

        Assert.False(File.Exists(Path.Combine(Model, WordListKind.Part)));
    }

    [Fact]
    public void APartThatItDoesNotDeclareStopsTraining()
    {
        var request = new SystemRequest(new SystemCatalog([new ForgetfulKind()]), HasCorpus: true);

        var failure = Assert.Throws<InvalidOperationException>(() => Train(request));

        Assert.Equal("The system wordlist wrote word.list, which is not among its declared parts.", failure.Message);
        Assert.False(Path.Exists(Model));
    }

    [Fact]
    public void ADependencyIsAddedAndBuiltFirst()
    {
        Assert.Equal(["itg", "phrase", "neural"], Request("neural", "itg").Choose());
        Assert.Equal(
            ["itg", "phrase", "neural", "hybrid"],
            (Request("hybrid", "itg") with { Preset = "best" }).Choose()
        );
    }

    public void Dispose() => _folder.Dispose();

    private static SystemRequest Request(params string[] systems) =>
        new(Catalog, HasCorpus: true) { Systems = systems };

    private static SystemRequest WithLeastLinks(SystemRequest request, string argument)
    {
        var arguments = new Dictionary<SystemOption, IReadOnlyList<string>>
        {
            [WordListKind.LeastLinksOption] = [argument],
        };
        return request with { Arguments = arguments };
    }

    private TrainingReport Train(SystemRequest request)
    {
        var work = new WorkContext();
        TrainingJob job = MadeUpJob.Of(pairs: 400) with { Catalog = request.Catalog, Systems = request.Choose() };
        OptionValues options = request.ReadOptions(
            new OptionContext(job.SourceSide, job.TargetSide, Encoding: null, work)
        );
        return Trainer.Train(job with { Options = options }, Model, work);
    }

    private string Translate(string system, string line)
    {
        using Translator translator = Translator.Open(Model, Catalog);
        return translator.Render(0, line, new TranslationSettings(system));
    }

    private sealed class ForgetfulKind : WordListKind
    {
        public override IReadOnlyList<string> Parts => [];
    }
}
