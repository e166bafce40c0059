using Cluster.Engine.Models;
using Cluster.Engine.Models.LanguageModels;
using Cluster.Engine.Primitives;
using Cluster.Engine.Work;

namespace Cluster.Engine.Tests.Models.LanguageModels;

public class NgramTrieTests
{
    private const string SmallModel = """
        \data\
        ngram 1=5
        ngram 2=2

        \1-grams:
        -2 <unk>
        0 <s> -0.5
        -1 </s>
        -0.7 a -0.25
        -0.9 b

        \2-grams:
        -0.1 <s> a
        -0.3 a b

        \end\
        """;

    [Fact]
    public void BackoffsAddUp()
    {
        var words = new VocabularyBuilder();
        using var model = LanguageModel.Build(ReferenceLanguageModel.ParseArpa(SmallModel, words), new WorkContext());
        string[] known = ["a", "a", "b"];
        string[] unknown = ["zebra"];

        Perplexity result = Perplexity.Measure(model, words, [known, unknown]);

        // "<s> a" is listed, "a a" backs off, "a b" is listed, and "b </s>" backs off at no cost.
        double first = -0.1 + (-0.25 - 0.7) - 0.3 - 1;

        // "<s> <unk>" backs off, and so does "<unk> </s>", at no cost.
        double second = (-0.5 - 2) - 1;
        Assert.Equal(Math.Pow(10, -(first + second) / 6), result.Value, 4);
        Assert.Equal(6, result.Tokens);
        Assert.Equal(1, result.Unknown);
    }

    [Fact]
    public void AContextThatCannotMatterIsForgotten()
    {
        var words = new VocabularyBuilder();
        using var model = LanguageModel.Build(ReferenceLanguageModel.ParseArpa(SmallModel, words), new WorkContext());
        uint state = model.Trie.SentenceStart;
        model.Trie.Score(ref state, [words.Find("a")]);
        Assert.NotEqual(NgramTrie.EmptyContext, state);
        model.Trie.Score(ref state, [words.Find("b")]);
        Assert.Equal(NgramTrie.EmptyContext, state);
    }

    [Fact]
    public void ScoresAsTheDefinitionDoesOnModelsWithGaps()
    {
        for (int seed = 0; seed < 60; seed++)
        {
            var random = SeededRandom.For(1, seed);

            // Few words make long matches likely, and many make nodes that are larger than one window.
            int wordCount = 2 + random.Next(seed % 2 == 0 ? 4 : 60);
            string[] words = [.. Enumerable.Range(0, wordCount).Select(i => $"w{i}")];
            var expected = ReferenceLanguageModel.Random(
                random,
                words,
                order: 1 + random.Next(5),
                ngramsPerOrder: random.Next(30 * words.Length)
            );
            var vocabulary = new VocabularyBuilder();
            using var model = LanguageModel.Build(
                ReferenceLanguageModel.ParseArpa(expected.ToString(), vocabulary),
                new WorkContext()
            );
            for (int trial = 0; trial < 50; trial++)
            {
                // The last of these words is one that the model lacks.
                int length = random.Next(12);
                string[] sentence = [.. Enumerable.Range(0, length).Select(_ => $"w{random.Next(wordCount + 1)}")];
                int[] ids = [.. sentence.Select(word => vocabulary.Find(word)), Vocabulary.SentenceEnd];
                uint state = model.Trie.SentenceStart;
                Assert.Equal(expected.ScoreSentence(sentence), model.Trie.Score(ref state, ids), 1e-4);
            }
        }
    }

    [Theory]
    [InlineData("-0.3 a b", "-0.3 a c", "line 14: 'c' is not among the 1-grams")]
    [InlineData("-0.3 a b", "x a b", "line 14: 'x' is not a number")]
    [InlineData("-0.3 a b", "-0.3 a", "line 14: a 2-gram has too few words")]
    [InlineData("-0.3 a b", "-0.3 <s> a", "line 14: this 2-gram is listed twice")]
    [InlineData("ngram 2=2", "ngram 2=3", "promises 3 2-grams, and the section has 2")]
    [InlineData("\\end\\", "", "ends before \\end\\")]
    [InlineData("\\data\\", "", "not an ARPA file")]
    public void MistakesAreReportedWithTheirLine(string right, string wrong, string message)
    {
        MtcException error = Assert.Throws<MtcException>(() =>
            ReferenceLanguageModel.ParseArpa(
                SmallModel.Replace(right, wrong, StringComparison.Ordinal),
                new VocabularyBuilder()
            )
        );
        Assert.Contains("test.arpa", error.Message);
        Assert.Contains(message, error.Message);
    }
}
