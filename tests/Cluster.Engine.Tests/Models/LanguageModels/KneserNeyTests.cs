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
        var text = EncodedText.Encode([
            ["a", "a", "b"],
        ]);
        NgramLevel level = KneserNey.Estimate(text, 1, new WorkContext { Note = notes.Add })[0];

        // Counts 2, 1, 1 lose 1, 0.5, 0.5, and those 2 are shared among a, b, </s> and <unk>.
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
                Assert.Equal(
                    1,
                    Enumerable
                        .Range(0, text.Vocabulary.Count)
                        .Where(next => next != Vocabulary.SentenceStart)
                        .Sum(next => Probability(state, next)),
                    1e-4
                );
            }
        }

        double Probability(uint context, int word) => Math.Pow(10, model.Trie.Score(ref context, word));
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
        NgramLevel[] levels = KneserNey.Estimate(text, 3, new WorkContext());
        using var written = new StringWriter();
        ArpaWriter.Write(written, levels, text.Vocabulary);
        var vocabulary = new VocabularyBuilder();
        using var read = LanguageModel.Build(Arpa.Parse(written.ToString(), vocabulary), new WorkContext());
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
        List<string> Read(string name) => LineReader.ReadAll(Checkout.Shared(name), null, _ => { });
        var work = new WorkContext();
        string[][] train = [.. Read("data/multi30k-tok/train.en.gz").Select(Words.Split)];
        var text = EncodedText.Encode(train);
        NgramLevel[] levels = KneserNey.Estimate(text, 5, work);
        var theirWords = new VocabularyBuilder();
        using LineReader arpa = LineReader.Open(Checkout.Shared("moses-model/lm.arpa.gz"), null, _ => { });
        NgramLevel[] theirLevels = ArpaReader.Read(arpa, theirWords);
        Assert.Equal(theirLevels.Select(level => level.Count), levels.Select(level => level.Count));

        // Every n-gram occurs in the training text, so scoring it word by word compares them all.
        using var ours = LanguageModel.Build(levels, work);
        using var theirs = LanguageModel.Build(theirLevels, work);
        string[][] test = [.. Read("data/multi30k-tok/test.en.gz").Select(Words.Split)];
        foreach (string[] sentence in train.Concat(test))
        {
            (uint ourState, uint theirState) = (ours.Trie.SentenceStart, theirs.Trie.SentenceStart);
            Assert.All(sentence, word =>
                Assert.Equal(
                    theirs.Trie.Score(ref theirState, theirWords.Find(word)),
                    ours.Trie.Score(ref ourState, text.Vocabulary.Find(word)),
                    1e-3
                )
            );
        }

        Perplexity perplexity = Perplexity.Measure(ours, text.Vocabulary, test);
        Assert.Equal(35.7995, perplexity.Value, 0.001);
        Assert.Equal((13_968, 144), (perplexity.Tokens, perplexity.Unknown));
    }
}
