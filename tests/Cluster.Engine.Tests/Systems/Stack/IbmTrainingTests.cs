using Cluster.Engine.Learning.Corpora;
using Cluster.Engine.Models;
using Cluster.Engine.Primitives;
using Cluster.Engine.Systems.Stack;
using Cluster.Engine.Systems.Stack.IbmModels;
using Cluster.Engine.Training;
using Cluster.Engine.Translating;
using Cluster.Engine.Work;

namespace Cluster.Engine.Tests.Systems.Stack;

public sealed class IbmTrainingTests : IDisposable
{
    private static readonly string[] Systems = ["stack", "model4"];

    private readonly TempFolder _folder = new();

    [Fact]
    public void ThreadsDoNotChangeAByte()
    {
        (string[] source, string[] target) = MadeUpCorpus.Make(900, seed: 1);
        TrainingJob job = Job("xx", "yy", source, target) with { Tokenized = true };
        Trainer.Train(job, _folder["one"], new WorkContext { Threads = 1 });
        Trainer.Train(job, _folder["three"], new WorkContext { Threads = 3 });
        Assert.Equal(Folders.Contents(_folder["one"]), Folders.Contents(_folder["three"]));
    }

    [Fact]
    public void Model4LearnsFertilityAndWhichClassOfWordsSwaps()
    {
        // Each noun is two source words, and follows its adjective only in the target. The full stop is in the target alone.
        var random = new SeededRandom(2);
        (int Noun, int Adjective, int Verb)[] rows =
        [
            .. Enumerable.Range(0, 800).Select(_ => (random.Next(12), random.Next(12), random.Next(12))),
        ];
        Train(
            Job(
                "xx",
                "yy",
                [.. rows.Select(row => $"n{row.Noun} m{row.Noun} a{row.Adjective} v{row.Verb}")],
                [.. rows.Select(row => $"A{row.Adjective} N{row.Noun} V{row.Verb} .")]
            ) with
            {
                Tokenized = true,
            }
        );
        Assert.All(Systems, system => Assert.Equal("A7 N3 V5 .", Translate(system, "n3 m3 a7 v5")));

        using var model = new Model4(Path.Combine(_folder["model"], StackKind.Model4Part));
        using var vocabulary = new Vocabulary(Path.Combine(_folder["model"], PartNames.SourceVocabulary));
        int[] source = [.. "n3 m3 a7 v5".Split(' ').Select(word => vocabulary.Find(word))];
        Cept noun = new(model.Lexicon.Translations(source[0])[1].Word, 0, 0b11),
            adjective = new(model.Lexicon.Translations(source[2])[1].Word, 2, 1);
        Assert.InRange(Math.Exp(model.Estimate(noun, source).Fertility), 0.9, 1);
        Assert.InRange(Math.Exp(model.Estimate(noun with { Mask = 1 }, source).Fertility), 0, 0.1);
        Assert.InRange(Math.Exp(model.Score([adjective, noun], 1, source).Order), 0.5, 1);
        Assert.InRange(Math.Exp(model.Score([noun, adjective], 1, source).Order), 0, 0.1);
    }

    [Fact]
    public void OneSourceWordYieldsAllTheCharactersOfAChineseWord()
    {
        var random = new SeededRandom(3);
        int[][] rows =
        [
            .. Enumerable
                .Range(0, 800)
                .Select(_ => Enumerable.Range(0, 2 + random.Next(4)).Select(_ => random.Next(60)).ToArray()),
        ];
        Train(Job("en", "zh", [.. rows.Select(English)], [.. rows.Select(Chinese)]));
        Assert.All(Systems, system => Assert.Equal(Chinese([5, 41, 17]), Translate(system, English([5, 41, 17]))));

        static string English(int[] words) => string.Join(' ', words.Select(word => $"w{word}"));

        static string Chinese(int[] words) =>
            string.Concat(words.Select(word => $"{(char)('一' + (2 * word))}{(char)('一' + (2 * word) + 1)}"));
    }

    [Fact]
    public void OnePairMakesAModelThatCopiesUnknownWordsAndPlaceholders()
    {
        Train(Job("en", "fr", ["hello {0}"], ["bonjour {0}"]));
        Assert.All(Systems, system =>
            Assert.Equal(
                ["%s", "bonjour", "kvass", "{name}"],
                Translate(system, "hello {name} kvass %s").Split(' ').Order(StringComparer.Ordinal)
            )
        );
    }

    [Fact]
    public void WordsThatShareTheirNeighboursNeverShareAClassWithOthers()
    {
        var random = new SeededRandom(4);
        var text = EncodedText.Encode(
            Enumerable.Range(0, 3000).Select(_ => "dnv".Select(kind => $"{kind}{random.Next(40)}").ToArray())
        );
        byte[] classes = WordClasses.Learn(text, new WorkContext());
        Assert.All(Enumerable.Range(Vocabulary.FirstWord, 120).GroupBy(word => classes[word]), members =>
            Assert.Single(members.DistinctBy(word => text.Vocabulary[word][0]))
        );
    }

    public void Dispose() => _folder.Dispose();

    private static TrainingJob Job(string from, string to, string[] source, string[] target) =>
        new(from, to, new Bitext("", source, target)) { Systems = Systems, Tune = false };

    private void Train(TrainingJob job) => Trainer.Train(job, _folder["model"], new WorkContext());

    private string Translate(string system, string line)
    {
        using Translator translator = Translator.Open(_folder["model"]);
        return translator.Render(0, line, new TranslationSettings(system)).TrimEnd('\n');
    }
}
