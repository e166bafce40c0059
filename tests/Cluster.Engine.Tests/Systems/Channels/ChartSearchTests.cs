using Cluster.Engine.Primitives;
using Cluster.Engine.Search;
using Cluster.Engine.Translating;

namespace Cluster.Engine.Tests.Systems.Channels;

/// <summary>
/// Checks the search of <c>itg</c> and <c>grammatical</c> against brute force, on small random models.
/// </summary>
public sealed class ChartSearchTests
{
    private const int Unpruned = TranslationSettings.MaxBeam;
    private const int ListLength = 20;
    private const double Tolerance = 0.001;

    /// <summary>The most words in a row that <c>itg</c> skips, which no option changes.</summary>
    private const int ItgMostSkipped = 2;

    [Theory]
    [InlineData(2)]
    [InlineData(4)]
    public void UnprunedSearchEqualsBruteForce(int order)
    {
        int parsed = 0;
        int backedOff = 0;
        for (int seed = 0; seed < 30; seed++)
        {
            using var folder = new TempFolder();
            var random = SeededRandom.For(order, seed);
            var channel = new RandomChannel(random, order);
            int mostSkipped = random.Next(3);
            using Translator translator = channel.Train(folder, mostSkipped);
            for (int length = 1; length <= 4; length++)
            {
                string[] sentence = RandomChannel.Sentence(random, length);
                Dictionary<string, double> bracketed = BruteForceChannel.Bracketing(channel, sentence, ItgMostSkipped);
                float[] itgWeights = channel.Weights[..^1];
                AssertSameList(bracketed, Search(translator, "itg", sentence, itgWeights, Unpruned), channel.Weights);

                Dictionary<string, double> grammatical = BruteForceChannel.Grammatical(channel, sentence, mostSkipped);
                IReadOnlyList<Derivation> found = Search(
                    translator,
                    "grammatical",
                    sentence,
                    channel.Weights,
                    Unpruned
                );
                if (grammatical.Count > 0)
                {
                    AssertSameList(grammatical, found, channel.Weights);
                    AssertOrigin(found, inCoverage: true, backOffSystem: null);
                    parsed++;
                }
                else
                {
                    AssertSameList(bracketed, found, channel.Weights);
                    AssertOrigin(found, inCoverage: false, backOffSystem: "itg");
                    backedOff++;
                }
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
        int[] beams = [1, 5, Unpruned];
        int covered = 0;
        for (int seed = 0; seed < 25; seed++)
        {
            using var folder = new TempFolder();
            var random = SeededRandom.For(9, seed);
            var channel = new RandomChannel(random, order: 3);
            using Translator translator = channel.Train(folder, mostSkipped: 4);
            foreach (int beam in beams)
            {
                string[] sentence = RandomChannel.Sentence(random, 3 + random.Next(4));
                IReadOnlyList<Derivation> found = Search(translator, "grammatical", sentence, channel.Weights, beam);
                foreach (string text in found.Where(derivation => derivation.InCoverage).Select(Text))
                {
                    Assert.True(channel.Derives(text.Split(' ')), text);
                    covered++;
                }

                // Asking for a list must not change the best translation.
                Derivation alone = Search(translator, "grammatical", sentence, channel.Weights, beam, count: 1)[0];
                Assert.Equal(Text(found[0]), Text(alone));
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
        int beam,
        int count = ListLength
    )
    {
        var request = new SearchRequest(weights, beam, count);
        return translator.System(system).Search([sentence], request).Single().Derivations;
    }

    private static void AssertOrigin(IReadOnlyList<Derivation> found, bool inCoverage, string? backOffSystem)
    {
        foreach (Derivation derivation in found)
        {
            Assert.Equal(inCoverage, derivation.InCoverage);
            Assert.Equal(backOffSystem, derivation.System);
        }
    }

    /// <summary>
    /// The list must have the best translations in order, each with its best score and features that sum to it.
    /// </summary>
    private static void AssertSameList(
        Dictionary<string, double> scoreOfText,
        IReadOnlyList<Derivation> found,
        float[] weights
    )
    {
        Assert.Equal(Math.Min(ListLength, scoreOfText.Count), found.DistinctBy(Text).Count());
        foreach ((Derivation derivation, double scoreAtRank) in found.Zip(scoreOfText.Values.OrderDescending()))
        {
            float weightedFeatures = derivation.Features.Zip(weights, (value, weight) => value * weight).Sum();
            Assert.Equal(scoreAtRank, derivation.Score, Tolerance);
            Assert.Equal(scoreOfText[Text(derivation)], derivation.Score, Tolerance);
            Assert.Equal(weightedFeatures, derivation.Score, Tolerance);
        }
    }
}
