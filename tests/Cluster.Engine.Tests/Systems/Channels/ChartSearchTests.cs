using Cluster.Engine.Primitives;
using Cluster.Engine.Search;
using Cluster.Engine.Translating;

namespace Cluster.Engine.Tests.Systems.Channels;

public sealed class ChartSearchTests
{
    private const int Unpruned = TranslationSettings.MaxBeam;

    [Theory]
    [InlineData(2)]
    [InlineData(4)]
    public void UnprunedSearchEqualsBruteForce(int order)
    {
        (int parsed, int backedOff) = (0, 0);
        for (int seed = 0; seed < 30; seed++)
        {
            using var folder = new TempFolder();
            var random = SeededRandom.For(order, seed);
            var channel = new RandomChannel(random, order);
            int mostSkipped = random.Next(3);
            using Translator translator = channel.Train(folder, mostSkipped);
            foreach (
                string[] sentence in Enumerable.Range(1, 4).Select(length => RandomChannel.Sentence(random, length))
            )
            {
                Dictionary<string, double> bracketed = channel.ExhaustBracketing(sentence);
                AssertLists(
                    bracketed,
                    Search(translator, "itg", sentence, channel.Weights[..^1], Unpruned),
                    channel.Weights
                );

                Dictionary<string, double> expected = channel.ExhaustGrammatical(sentence, mostSkipped);
                IReadOnlyList<Derivation> found = Search(
                    translator,
                    "grammatical",
                    sentence,
                    channel.Weights,
                    Unpruned
                );
                AssertLists(expected.Count > 0 ? expected : bracketed, found, channel.Weights);
                Assert.All(found, derivation =>
                    Assert.Equal(
                        (expected.Count > 0, expected.Count > 0 ? null : "itg"),
                        (derivation.InCoverage, derivation.System)
                    )
                );
                (parsed, backedOff) = expected.Count > 0 ? (parsed + 1, backedOff) : (parsed, backedOff + 1);
            }
        }

        Assert.True(
            parsed > 40 && backedOff > 5,
            $"{parsed} sentences were parsed and {backedOff} were not, which tests too little."
        );
    }

    [Fact]
    public void EveryOutputInCoverageIsASentenceOfTheGrammarAtAnyBeam()
    {
        int covered = 0;
        for (int seed = 0; seed < 25; seed++)
        {
            using var folder = new TempFolder();
            var random = SeededRandom.For(9, seed);
            var channel = new RandomChannel(random, order: 3);
            using Translator translator = channel.Train(folder, mostSkipped: 4);
            foreach (int beam in (int[])[1, 5, Unpruned])
            {
                string[] sentence = RandomChannel.Sentence(random, 3 + random.Next(4));
                IReadOnlyList<Derivation> found = Search(translator, "grammatical", sentence, channel.Weights, beam);
                Assert.All(found.Where(derivation => derivation.InCoverage), derivation =>
                    Assert.True(channel.Derives(Text(derivation).Split(' ')), Text(derivation))
                );
                Assert.Equal(
                    Text(found[0]),
                    Text(
                        translator
                            .System("grammatical")
                            .Search([sentence], new SearchRequest(channel.Weights, beam, 1))
                            .Single()
                            .Derivations[0]
                    )
                );
                covered += found.Count(derivation => derivation.InCoverage);
            }
        }

        Assert.True(covered > 300, $"Only {covered} outputs were in coverage.");
    }

    private static string Text(Derivation derivation) =>
        string.Join(' ', derivation.Tokens.Select(token => token.Text));

    private static IReadOnlyList<Derivation> Search(
        Translator translator,
        string system,
        string[] sentence,
        float[] weights,
        int beam
    ) => translator.System(system).Search([sentence], new SearchRequest(weights, beam, 20)).Single().Derivations;

    private static void AssertLists(
        Dictionary<string, double> expected,
        IReadOnlyList<Derivation> found,
        float[] weights
    )
    {
        Assert.Equal(Math.Min(20, expected.Count), found.DistinctBy(Text).Count());
        foreach ((Derivation derivation, double score) in found.Zip(expected.Values.OrderDescending()))
        {
            Assert.Equal(score, derivation.Score, 0.001);
            Assert.Equal(expected[Text(derivation)], derivation.Score, 0.001);
            Assert.Equal(
                derivation.Features.Zip(weights, (value, weight) => value * weight).Sum(),
                derivation.Score,
                0.001
            );
        }
    }
}
