using Cluster.Engine.Adaptation;
using Cluster.Engine.Search;
using Cluster.Engine.Systems;
using Cluster.Engine.Systems.Common;
using Cluster.Engine.Systems.Patterns;
using Cluster.Engine.Training;
using Cluster.Engine.Training.Teaching;
using Cluster.Engine.Translating;
using Cluster.Engine.Work;

namespace Cluster.Engine.Tests.Systems.Patterns;

public sealed class PatternSystemTests : IDisposable
{
    private static readonly string[] PapersPatterns = File.ReadAllLines(
        Path.Combine(Checkout.Root, "examples", "pattern", "patterns.txt")
    );

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("He knows me well", "Il me connait bien", true)]
    [InlineData("John misses Mary.", "Marie manque à Jean.", true)]
    [InlineData("He is two years old.", "Il a deux ans.", true)]
    [InlineData("Mary leaves the house.", "Marie quitte la maison.", true)]
    [InlineData("He know me well.", "Il me connaissent bien.", false)]
    [InlineData("They knows me well.", "Ils me connait bien.", false)]
    [InlineData("Ingrid misses Mary.", "Marie manque à Ingrid.", false)]
    public void ThePapersExamples(string source, string target, bool fullParse)
    {
        Train(PapersPatterns);
        LineTranslation found = Translate(source);
        Assert.Equal(target, found.Text);
        Assert.Equal(fullParse, found.InCoverage);
    }

    [Theory]
    [InlineData("take:V:1 NP:2 -> VP:1 ; VP:1 <- V:1 NP:2 specific", "prendre un pas specific")]
    [InlineData(
        "take:V:1 NP:2 -> VP:1 ; VP:1 <- V:1 NP:2 specific\ntake:V:1 a walk -> VP:1 ; VP:1 <- V:1 terminals",
        "prendre terminals"
    )]
    [InlineData("take:V:1 walk:NP:2 -> VP:1 ; VP:1 <- V:1 tour:NP:2 violated", "prendre un pas")]
    [InlineData("V:1 DET:2 N:3 -> VP:1 ; VP:1 <- V:1 N:3 DET:2", "prendre pas un")]
    [InlineData("V:1 NP:2 -> VP:1 ; VP:1 <- NP:2 V:1 ; 0.5", "un pas prendre")]
    public void PreferencesAndWeightsChooseAmongParses(string patterns, string target)
    {
        Train([
            "take -> V ; V <- prendre",
            "a -> DET ; DET <- un",
            "walk -> N ; N <- pas",
            "DET:1 N:2 -> NP:2 ; NP:2 <- DET:1 N:2",
            "V:1 NP:2 -> VP:1 ; VP:1 <- V:1 NP:2",
            .. patterns.Split('\n'),
        ]);
        Assert.Equal(target, Translate("take a walk").Text);
    }

    [Theory]
    [InlineData("", "b c d e")]
    [InlineData("local OBJ", "b c d f")]
    public void AHeadPassesUpAllButItsLocalFeatures(string declaration, string target)
    {
        Train([
            declaration,
            "p -> VP:+OBJ ; VP <- b c",
            "VP:1 q -> VP:1 ; VP:1 <- VP:1 d",
            "VP:1:+OBJ r -> S ; S <- VP:1 e",
            "VP:1:-OBJ r -> S ; S <- VP:1 f",
        ]);
        Assert.Equal(target, Translate("p q r").Text);
    }

    [Fact]
    public void ABaseFormCoversItsInflectionsAndALongAmbiguousSentenceEnds()
    {
        Train(
            [
                "house = maison",
                "w -> A ; A <- v",
                "A:1 A:2 -> A:1 ; A:1 <- A:1 A:2",
                "A:1 A:2 A:3 -> A:2 ; A:2 <- A:3 A:2 A:1",
            ],
            targetText: ["les maisons", "maisons"]
        );
        Assert.Equal("maisons", Translate("houses").Text);

        string longSentence = string.Join(' ', Enumerable.Repeat("w", 200));
        Assert.Equal(200, Translate(longSentence).Text.Count(letter => letter == 'v'));
    }

    [Fact]
    public void EachPairTakesTheFirstRemedyThatMendsIt()
    {
        Train(PapersPatterns);
        TextPair[] pairs =
        [
            new("He knows me well.", "Il me connait bien."),
            new("John knows Mary well.", "Jean sait Marie beaucoup."),
            new("John knows Mary by sight and name.", "Jean connait Marie de vue et de nom."),
            new("He leaves!", "Bon voyage\u202F!"),
        ];
        Learned learned = LocalLearning.Learn(_folder["model"], new LearnRequest(pairs), new WorkContext());
        Assert.Equal(
            ["Already right:  1", "Lexicalised:    1", "New idioms:     1", "Stored whole:   1"],
            learned.Report.Skip(1)
        );
        Assert.All(pairs, pair => Assert.Equal(pair.Target, Translate(pair.Source).Text));

        // The learned patterns, given to a model that never saw the pairs, do the same.
        string[] exported = [.. LocalLearning.ReadLog(_folder["model"]).Patterns];
        LocalLearning.Learn(_folder["model"], new LearnRequest(Undo: 0), new WorkContext());
        Assert.NotEqual(pairs[2].Target, Translate(pairs[2].Source).Text);
        LocalLearning.Learn(
            _folder["model"],
            new LearnRequest(Patterns: new PatternFile("exported", exported)),
            new WorkContext()
        );
        Assert.All(pairs[..3], pair => Assert.Equal(pair.Target, Translate(pair.Source).Text));
    }

    private void Train(string[] patterns, params string[] targetText) =>
        Trainer.Train(
            new TrainingJob("en", "fr", Bitext.None)
            {
                Systems = ["pattern"],
                Options = OptionValues.None.With(PatternKind.PatternsOption, new PatternFile("patterns", patterns)),
                Monolingual = targetText,
            },
            _folder["model"],
            new WorkContext()
        );

    /// <summary>Translates a line, and checks that its features add up to its score.</summary>
    private LineTranslation Translate(string line)
    {
        using Translator translator = Translator.Open(_folder["model"]);
        OpenSystem system = translator.System(null);
        var request = new SearchRequest(system.Weights, null, 1) { WithSteps = true };
        LineTranslation best = translator
            .Translate([translator.Codec.Prepare(line)], system, request, align: true)
            .Single()
            .Translations[0];
        var weightedFeatures = system.Weights.Select((weight, feature) => weight * best.Feature(feature));
        Assert.Equal(best.Score, weightedFeatures.Sum(), 0.05);
        return best;
    }
}
