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
        // Each noun is two source words, and follows its adjective only in the target. Only the target has a full stop.
        var random = new SeededRandom(2);
        string[] sourceLines = new string[800];
        string[] targetLines = new string[sourceLines.Length];
        for (int line = 0; line < sourceLines.Length; line++)
        {
            int n = random.Next(12);
            int a = random.Next(12);
            int v = random.Next(12);
            sourceLines[line] = $"n{n} m{n} a{a} v{v}";
            targetLines[line] = $"A{a} N{n} V{v} .";
        }

        Train(Job("xx", "yy", sourceLines, targetLines) with { Tokenized = true });
        Assert.All(Systems, system => Assert.Equal("A7 N3 V5 .", Translate(system, "n3 m3 a7 v5")));

        using var model = new Model4(Path.Combine(_folder["model"], StackKind.Model4Part));
        using var vocabulary = new Vocabulary(Path.Combine(_folder["model"], PartNames.SourceVocabulary));
        int[] source = [.. "n3 m3 a7 v5".Split(' ').Select(word => vocabulary.Find(word))];
        Cept halfOfNoun = Cept.OfToken(model.Lexicon.Translations(source[0])[0].Word, position: 0);
        Cept noun = halfOfNoun.WithToken(1);
        Cept adjective = Cept.OfToken(model.Lexicon.Translations(source[2])[0].Word, position: 2);
        Assert.InRange(Math.Exp(model.Estimate(noun, source).Fertility), 0.9, 1);
        Assert.InRange(Math.Exp(model.Estimate(halfOfNoun, source).Fertility), 0, 0.1);
        Assert.InRange(Math.Exp(model.Score([adjective, noun], 1, source).Order), 0.5, 1);
        Assert.InRange(Math.Exp(model.Score([noun, adjective], 1, source).Order), 0, 0.1);
    }

    [Fact]
    public void OneSourceWordYieldsAllTheCharactersOfAChineseWord()
    {
        var random = new SeededRandom(3);
        int[][] sentences = [.. Enumerable.Range(0, 800).Select(_ => RandomSentence())];
        Train(Job("en", "zh", [.. sentences.Select(English)], [.. sentences.Select(Chinese)]));
        Assert.All(Systems, system => Assert.Equal(Chinese([5, 41, 17]), Translate(system, English([5, 41, 17]))));

        int[] RandomSentence() => [.. Enumerable.Range(0, 2 + random.Next(4)).Select(_ => random.Next(60))];

        static string English(int[] words) => string.Join(' ', words.Select(word => $"w{word}"));

        // Each word is two characters that no other word has.
        static string Chinese(int[] words) =>
            string.Concat(words.Select(word => $"{(char)('一' + (2 * word))}{(char)('一' + (2 * word) + 1)}"));
    }

    [Fact]
    public void OnePairMakesAModelThatCopiesUnknownWordsAndPlaceholders()
    {
        Train(Job("en", "fr", ["hello {0}"], ["bonjour {0}"]));
        foreach (string system in Systems)
        {
            string[] words = Translate(system, "hello {name} kvass %s").Split(' ');
            Assert.Equal(["%s", "bonjour", "kvass", "{name}"], words.Order(StringComparer.Ordinal));
        }
    }

    [Fact]
    public void WordsThatShareTheirNeighboursNeverShareAClassWithOthers()
    {
        // Every sentence is a determiner, a noun and a verb, and a word's first letter tells which it is.
        const int WordsPerKind = 40;
        string[] kinds = ["d", "n", "v"];
        var random = new SeededRandom(4);
        var text = EncodedText.Encode(Enumerable.Range(0, 3000).Select(_ => Array.ConvertAll(kinds, RandomWord)));

        byte[] classes = WordClasses.Learn(text, new WorkContext());

        IEnumerable<int> words = Enumerable.Range(Vocabulary.FirstWord, kinds.Length * WordsPerKind);
        Assert.All(words.GroupBy(word => classes[word]), members => Assert.Single(members.DistinctBy(KindOf)));

        string RandomWord(string kind) => $"{kind}{random.Next(WordsPerKind)}";

        char KindOf(int word) => text.Vocabulary[word][0];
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
