using Cluster.Engine.Learning.Analysis;
using Cluster.Engine.Learning.Analysis.FeatureExtraction;
using Cluster.Engine.Learning.Analysis.Parsing;
using Cluster.Engine.Primitives;
using Cluster.Engine.Work;

namespace Cluster.Engine.Tests.Learning.Analysis;

public class TransitionParserTests
{
    private const int MaxWords = 9;

    [Fact]
    public void TheParserLearnsAnyOneTreeWithItsCrossingArcsLifted()
    {
        var random = new SeededRandom(2);
        for (int trial = 0; trial < 40; trial++)
        {
            SentenceAttributes sentence = RandomTree(random);
            int[] expected = HeadsOf(sentence);
            ArcStandardOracle.Projectivize(expected);

            sbyte[] weights = ParserTrainer.Train(Enumerable.Repeat(sentence, 10), random, new WorkContext());
            new TransitionParser().Parse(sentence, weights);

            Assert.Equal(expected, HeadsOf(sentence));
        }
    }

    private static int[] HeadsOf(SentenceAttributes sentence) =>
        [.. Enumerable.Range(0, sentence.Count).Select(position => sentence[position].Head)];

    /// <summary>Distinct words, which join the tree in a random order, each under one that is already in it.</summary>
    private static SentenceAttributes RandomTree(SeededRandom random)
    {
        int[] order = [.. Enumerable.Range(0, 1 + random.Next(MaxWords))];
        random.Shuffle(order.AsSpan());
        string[] forms = Array.ConvertAll(order, number => $"{(char)('a' + number)}");
        var sentence = new SentenceAttributes(forms, isCaseless: false);
        sentence[order[0]].Head = Word.NoHead;
        for (int i = 1; i < order.Length; i++)
        {
            sentence[order[i]].Head = order[random.Next(i)];
        }

        return sentence;
    }
}
