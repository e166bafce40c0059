using Cluster.Engine.Adaptation;
using Cluster.Engine.Models.Partitions;
using Cluster.Engine.Search;
using Cluster.Engine.Systems;
using Cluster.Engine.Training;
using Cluster.Engine.Training.Teaching;
using Cluster.Engine.Translating;
using Cluster.Engine.Work;

namespace Cluster.Engine.Tests.Training.Teaching;

/// <summary>Corrections, terms and patterns, taught to a copy of a trained model.</summary>
public sealed class LearningTests : IClassFixture<MadeUpModel>, IDisposable
{
    private static readonly WorkContext Work = new();

    private readonly TempFolder _folder = new();

    public LearningTests(MadeUpModel model) => Folders.CopyFiles(model.Folder, Model);

    public static TheoryData<string> Systems => [.. MadeUpModel.Systems];

    private string Model => _folder["model"];

    public void Dispose() => _folder.Dispose();

    [Theory]
    [MemberData(nameof(Systems))]
    public void EveryMatchedTermAppearsAndTheLongestWins(string name)
    {
        TextPair[] glossary =
        [
            new("s1", "one"),
            new("s1 s2", "one-two t2"),
            new("s3", "t3"),
            new("s4", "t9 t7"),
            new("new", "fresh"),
            new(string.Join(' ', Enumerable.Repeat("s8", 12)), "eights"),
        ];
        using Translator translator = Translator.Open(Model);
        OpenSystem system = translator.System(name);
        var request = new SearchRequest(system.Weights, Beam: null, Count: 3) { WithSteps = true };
        string[] lines =
        [
            .. MadeUpCorpus.Make(60, seed: 2, vocabulary: 12).Source,
            $"s5 {glossary[^1].Source} new s1 {{0}}",
        ];
        foreach (string line in lines)
        {
            LineResult result = translator
                .Translate([translator.Codec.Prepare(line)], system, request, align: true, glossary)
                .Single();
            foreach (LineTranslation found in result.Translations)
            {
                // Wherever "s1 s2" matches, the shorter term "s1" must not.
                Assert.Equal(Occurrences(line, "s1") - Occurrences(line, "s1 s2"), Occurrences(found.Text, "one"));
                foreach (TextPair term in glossary[1..])
                {
                    Assert.True(
                        Occurrences(found.Text, term.Target) >= Occurrences(line, term.Source),
                        $"{line} gave {found.Text}"
                    );
                }

                double weightedSum = system.Weights.Select((weight, feature) => weight * found.Feature(feature)).Sum();
                Assert.Equal(found.Score, weightedSum, 0.01);
            }
        }
    }

    [Fact]
    public void ACorrectionHoldsInEverySystemCarriesOverAndIsUndoneToTheSameBytes()
    {
        string[] before = Folders.Contents(Model);
        Learn(
            new LearnRequest([
                new TextPair("s1 s51 s52 s53 s2", "t1 a b c t2"),
                new TextPair("s3 novel s4", "t3 neu t4"),
            ])
        );
        Assert.All(MadeUpModel.Systems, system =>
            Assert.Equal("t1 a b c t2\n", Translate(Model, system, "s1 s51 s52 s53 s2"))
        );
        Assert.Equal("t4 a b c t3\nt2 neu\n", Translate(Model, "phrase", "s4 s51 s52 s53 s3", "s2 novel"));

        string[] afterFirst = Folders.Contents(Model);
        Learn(new LearnRequest(Terms: [new TextPair("s2", "zwei")]));
        Assert.Contains("zwei", Translate(Model, "phrase", "s1 s51 s52 s53 s2"));
        Learn(new LearnRequest(Undo: 0));
        Assert.Equal(afterFirst, Folders.Contents(Model));
        Learn(new LearnRequest(Undo: 1));
        Assert.Equal(before, Folders.Contents(Model));
    }

    [Fact]
    public void AUsersPatternOutranksInducedOnesAndALaterOneOutranksIt()
    {
        Learn(new LearnRequest(Patterns: new PatternFile("first", ["*1 s3 *2 = *2 of *1"])));
        Assert.Equal("t4 t6 of t1 t2\n", Translate(Model, "pattern", "s1 s2 s3 s4 s6"));
        Learn(new LearnRequest(Patterns: new PatternFile("second", ["*1 s3 *2 = *1 with *2"])));
        Assert.Equal("t1 t2 with t4 t6\n", Translate(Model, "pattern", "s1 s2 s3 s4 s6"));

        string[] before = Folders.Contents(Model);
        var withMistake = new LearnRequest(Patterns: new PatternFile("bad", ["s1 = x", "s2 * = y"]));
        MtcException refusal = Assert.Throws<MtcException>(() => Learn(withMistake));
        Assert.StartsWith("bad, line 2:", refusal.Message);
        Assert.Equal(before, Folders.Contents(Model));
    }

    [Fact]
    public void ChangesOutliveRetrainingAndPartitioning()
    {
        (string[] source, string[] target) = MadeUpCorpus.Make(30, seed: 4, vocabulary: 90);
        Learn(
            new LearnRequest(
                [.. source.Zip(target, (from, to) => new TextPair(from, to))],
                [new TextPair("s7", "t9 sieben")]
            )
        );
        Trainer.Train(MadeUpModel.Job("phrase"), Model, Work);
        Assert.StartsWith("30 pairs, 1 term", LocalLearning.ReadLog(Model).Changes.Single().Summary);

        Partitioner.Split(Model, Directory.CreateDirectory(_folder["split"]).FullName, 3, Work);
        string[] lines = MadeUpCorpus.Make(80, seed: 5, vocabulary: 90).Source;
        Assert.Contains("t9 sieben", Translate(Model, "phrase", lines));
        Assert.Equal(Translate(Model, "phrase", lines), Translate(_folder["split"], "phrase", lines));
    }

    [Theory]
    [InlineData("the station", "la Gare du Nord", "The station is big.", "La Gare du Nord ")]
    [InlineData("station", "arrêt", "MY BROTHER IS AT THE STATION.", " ARRÊT.")]
    [InlineData("Brother", "Frangin", "My brother is at the station.", " frère ")]
    public void ATermsCaseFollowsTheSentence(string source, string target, string line, string part)
    {
        using Translator translator = Translator.Open(Path.Combine(Checkout.Root, "tests", "StoredModels", "format-1"));
        Assert.Contains(
            part,
            translator.Render(0, line, new TranslationSettings { Glossary = [new TextPair(source, target)] })
        );
    }

    [Theory]
    [InlineData("a\tb\nc d", "line 2: There is no tab")]
    [InlineData("a\tb\n# c\na\tc", "line 3: Line 1 already translates 'a' as 'b'")]
    [InlineData("a\t ", "line 1: 'a' has no translation")]
    public void AMistakeInAGlossaryIsNamedWithItsLine(string text, string message)
    {
        MtcException refusal = Assert.Throws<MtcException>(() => ReadGlossary("glossary", text));
        Assert.Contains(message, refusal.Message);
    }

    [Theory]
    [InlineData("disk 5\"\tdisque\n")]
    [InlineData("\"disk 5\"\"\"\t\"disque\"\r\n")]
    [InlineData("Our terms\n\nFrench\tEnglish\tRemarks\ndisque\tdisk 5\"\told\n")]
    public void ATabSeparatedGlossaryMayHaveQuotesOrAHeader(string text) =>
        Assert.Equal([new TextPair("disk 5\"", "disque")], ReadGlossary("terms.tsv", text));

    /// <summary>
    /// How often a text has some whole words. Doubling the spaces lets two occurrences stand side by side.
    /// </summary>
    private static int Occurrences(string text, string words)
    {
        return SpacedOut(text).AsSpan().Count(SpacedOut(words));

        static string SpacedOut(string line) => $" {line.Replace(" ", "  ", StringComparison.Ordinal)} ";
    }

    private static string Translate(string model, string system, params string[] lines)
    {
        using Translator translator = Translator.Open(model);
        return translator.Render(0, lines, new TranslationSettings(system));
    }

    private IReadOnlyList<TextPair> ReadGlossary(string fileName, string text) =>
        GlossaryFile.Read(_folder.Write(fileName, text), encoding: null, _ => { }, () => new("en", "fr"));

    private void Learn(LearnRequest request) => LocalLearning.Learn(Model, request, Work);
}
