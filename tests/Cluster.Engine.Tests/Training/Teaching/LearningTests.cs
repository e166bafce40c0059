using Cluster.Engine.Adaptation;
using Cluster.Engine.Models.Partitions;
using Cluster.Engine.Search;
using Cluster.Engine.Systems;
using Cluster.Engine.Training;
using Cluster.Engine.Training.Teaching;
using Cluster.Engine.Translating;
using Cluster.Engine.Work;

namespace Cluster.Engine.Tests.Training.Teaching;

/// <summary>Every system that needs only a corpus, in one model.</summary>
public sealed class MadeUpModel : IDisposable
{
    public static readonly string[] Systems = ["phrase", "itg", "stack", "pattern"];

    private readonly TempFolder _folder = new();

    public MadeUpModel() => Trainer.Train(Job(Systems), Folder, new WorkContext());

    public string Folder => _folder["model"];

    public void Dispose() => _folder.Dispose();

    internal static TrainingJob Job(params string[] systems)
    {
        (string[] source, string[] target) = MadeUpCorpus.Make(600, seed: 1);
        return new TrainingJob("xx", "yy", new Bitext("made up", source, target))
        {
            Systems = systems,
            Tokenized = true,
            Tune = false,
        };
    }
}

public sealed class LearningTests : IClassFixture<MadeUpModel>, IDisposable
{
    private static readonly WorkContext Work = new();

    private readonly TempFolder _folder = new();

    public LearningTests(MadeUpModel model) =>
        Array.ForEach(Directory.GetFiles(model.Folder), file =>
            File.Copy(file, Path.Combine(Directory.CreateDirectory(Model).FullName, Path.GetFileName(file)))
        );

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
        foreach (
            string line in MadeUpCorpus
                .Make(60, seed: 2, vocabulary: 12)
                .Source.Append($"s5 {glossary[^1].Source} new s1 {{0}}")
        )
        {
            IReadOnlyList<LineTranslation> list = translator
                .Translate(
                    [translator.Codec.Prepare(line)],
                    system,
                    new SearchRequest(system.Weights, null, 3) { WithSteps = true },
                    align: true,
                    glossary
                )
                .Single()
                .Translations;
            foreach (LineTranslation found in list)
            {
                static int Count(string text, string words) =>
                    $" {text.Replace(" ", "  ", StringComparison.Ordinal)} "
                        .AsSpan()
                        .Count($" {words.Replace(" ", "  ", StringComparison.Ordinal)} ");
                Assert.Equal(Count(line, "s1") - Count(line, "s1 s2"), Count(found.Text, "one"));
                Assert.All(glossary[1..], term =>
                    Assert.True(Count(found.Text, term.Target) >= Count(line, term.Source), $"{line} gave {found.Text}")
                );
                Assert.Equal(found.Score, system.Weights.Select((weight, k) => weight * found.Feature(k)).Sum(), 0.01);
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
        Assert.StartsWith(
            "bad, line 2:",
            Assert
                .Throws<MtcException>(() =>
                    Learn(new LearnRequest(Patterns: new PatternFile("bad", ["s1 = x", "s2 * = y"])))
                )
                .Message
        );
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
    public void AMistakeInAGlossaryIsNamedWithItsLine(string text, string message) =>
        Assert.Contains(
            message,
            Assert
                .Throws<MtcException>(() =>
                    GlossaryFile.Read(_folder.Write("glossary", text), null, _ => { }, () => new("en", "fr"))
                )
                .Message
        );

    [Theory]
    [InlineData("disk 5\"\tdisque\n")]
    [InlineData("\"disk 5\"\"\"\t\"disque\"\r\n")]
    [InlineData("Our terms\n\nFrench\tEnglish\tRemarks\ndisque\tdisk 5\"\told\n")]
    public void ATabSeparatedGlossaryMayHaveQuotesOrAHeader(string text) =>
        Assert.Equal(
            [new TextPair("disk 5\"", "disque")],
            GlossaryFile.Read(_folder.Write("terms.tsv", text), null, _ => { }, () => new("en", "fr"))
        );

    private static string Translate(string model, string system, params string[] lines)
    {
        using Translator translator = Translator.Open(model);
        return translator.Render(0, lines, new TranslationSettings(system));
    }

    private void Learn(LearnRequest request) => LocalLearning.Learn(Model, request, Work);
}
