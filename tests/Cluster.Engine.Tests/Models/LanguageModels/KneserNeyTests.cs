using Cluster.Engine.Learning.Corpora;
using Cluster.Engine.Learning.Ngrams;
using Cluster.Engine.Models;
using Cluster.Engine.Models.LanguageModels;
using Cluster.Engine.Text;
using Cluster.Engine.Work;

namespace Cluster.Engine.Tests.Models.LanguageModels;

public class KneserNeyTests
{
    [Fact]
    public void UnigramsOfATinyTextUseFallbackDiscounts()
    {
        var notes = new List<string>();
        string[] sentence = ["a", "a", "b"];
        var text = EncodedText.Encode([sentence]);
        NgramLevel level = KneserNey.Estimate(text, order: 1, new WorkContext { Note = notes.Add })[0];

        // The counts of a, b and </s> are 2, 1 and 1, which lose 1, 0.5 and 0.5. That frees 2 of the 4, and a, b,
        // </s> and <unk> each get 0.5 of it.
        Assert.Equal((2 - 1 + 0.5) / 4, Math.Pow(10, level.LogProb[text.Vocabulary.Find("a")]), 5);
        Assert.Equal((1 - 0.5 + 0.5) / 4, Math.Pow(10, level.LogProb[Vocabulary.SentenceEnd]), 5);
        Assert.Equal(0.5 / 4, Math.Pow(10, level.LogProb[Vocabulary.Unknown]), 5);
        Assert.Contains("fallback discounts", Assert.Single(notes));
    }

    [Theory]
    [InlineData(1, 3)]
    [InlineData(20, 5)]
    [InlineData(2000, 2)]
    [InlineData(2000, 5)]
    public void EveryContextGivesADistribution(int sentences, int order)
    {
        var text = EncodedText.Encode(MadeUpCorpus.Make(sentences, seed: order).Target.Select(Words.Split));
        using var model = LanguageModel.Build(KneserNey.Estimate(text, order, new WorkContext()), new WorkContext());
        for (int sentence = 0; sentence < Math.Min(20, sentences); sentence++)
        {
            uint state = model.Trie.SentenceStart;
            foreach (int word in text[sentence])
            {
                model.Trie.Score(ref state, word);
                Assert.Equal(1, TotalProbability(model.Trie, state, text.Vocabulary.Count), tolerance: 1e-4);
            }
        }
    }

    [Fact]
    public void MarkersInTheTextSurviveAnArpaFileAsOrdinaryWords()
    {
        string[][] sentences =
        [
            ["<s>", "a", "</s>", "<unk>"],
            ["\\<s>", "NULL", "<s>"],
            [],
        ];
        var text = EncodedText.Encode(sentences);
        NgramLevel[] levels = KneserNey.Estimate(text, order: 3, new WorkContext());
        using var written = new StringWriter();
        ArpaWriter.Write(written, levels, text.Vocabulary);
        var vocabulary = new VocabularyBuilder();
        using var read = LanguageModel.Build(
            ReferenceLanguageModel.ParseArpa(written.ToString(), vocabulary),
            new WorkContext()
        );
        using var direct = LanguageModel.Build(levels, new WorkContext());
        Assert.Equal(
            Perplexity.Measure(direct, text.Vocabulary, sentences),
            Perplexity.Measure(read, vocabulary, sentences)
        );
        Assert.Equal(0, Perplexity.Measure(read, vocabulary, sentences).Unknown);
    }

    [SkippableFact]
    public void MatchesKenLmOnMulti30k()
    {
        var work = new WorkContext();
        string[][] train = ReadSharedSentences("data/multi30k-tok/train.en.gz");
        var text = EncodedText.Encode(train);
        NgramLevel[] levels = KneserNey.Estimate(text, order: 5, work);
        var theirWords = new VocabularyBuilder();
        using LineReader arpa = LineReader.Open(Checkout.Shared("moses-model/lm.arpa.gz"), null, _ => { });
        NgramLevel[] theirLevels = ArpaReader.Read(arpa, theirWords);
        Assert.Equal(theirLevels.Select(level => level.Count), levels.Select(level => level.Count));

        // Every n-gram occurs in the training text, so scoring it word by word compares them all.
        using var ours = LanguageModel.Build(levels, work);
        using var theirs = LanguageModel.Build(theirLevels, work);
        string[][] test = ReadSharedSentences("data/multi30k-tok/test.en.gz");
        foreach (string[] sentence in train.Concat(test))
        {
            uint ourState = ours.Trie.SentenceStart;
            uint theirState = theirs.Trie.SentenceStart;
            foreach (string word in sentence)
            {
                float expected = theirs.Trie.Score(ref theirState, theirWords.Find(word));
                float actual = ours.Trie.Score(ref ourState, text.Vocabulary.Find(word));
                Assert.Equal(expected, actual, 1e-3);
            }
        }

        Perplexity perplexity = Perplexity.Measure(ours, text.Vocabulary, test);
        Assert.Equal(35.7995, perplexity.Value, 0.001);
        Assert.Equal(13_968, perplexity.Tokens);
        Assert.Equal(144, perplexity.Unknown);
    }

    /// <summary>The sum of the probabilities of all that can come next, which is all but the start marker.</summary>
    private static double TotalProbability(NgramTrie trie, uint context, int vocabularySize)
    {
        double total = 0;
        foreach (int word in Enumerable.Range(0, vocabularySize).Where(word => word != Vocabulary.SentenceStart))
        {
            uint state = context;
            total += Math.Pow(10, trie.Score(ref state, word));
        }

        return total;
    }

    private static string[][] ReadSharedSentences(string name) =>
        [.. LineReader.ReadAll(Checkout.Shared(name), null, _ => { }).Select(Words.Split)];
}
