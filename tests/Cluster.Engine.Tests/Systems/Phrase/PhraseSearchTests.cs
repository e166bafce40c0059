using Cluster.Engine.Primitives;
using Cluster.Engine.Search;
using Cluster.Engine.Systems;
using Cluster.Engine.Systems.Phrase;
using Cluster.Engine.Translating;

namespace Cluster.Engine.Tests.Systems.Phrase;

/// <summary>Compares the phrase decoder with an <see cref="ExhaustiveSearch"/> of small random models.</summary>
public class PhraseSearchTests
{
    private const double Tolerance = 2e-3;
    private const int Models = 40;
    private const int LongestSentence = 6;

    private static readonly int[] NarrowBeams = [1, 2, 7];

    [Fact]
    public void AWideBeamListsWhatExhaustiveSearchDoes()
    {
        const int Count = 30;
        foreach (SearchCase search in RandomCases())
        {
            IReadOnlyList<LineTranslation> list = search.Translate(TranslationSettings.MaxBeam, Count);
            double[] bestFirst = [.. search.TrueScores.Values.OrderDescending()];
            Assert.Equal(Math.Min(Count, bestFirst.Length), list.DistinctBy(translation => translation.Text).Count());
            for (int rank = 0; rank < list.Count; rank++)
            {
                Assert.Equal(bestFirst[rank], list[rank].Score, Tolerance);
                Assert.Equal(search.TrueScores[list[rank].Text], list[rank].Score, Tolerance);
            }

            Assert.Equal(list[0].Text, search.Translate(TranslationSettings.MaxBeam, count: 1)[0].Text);
        }
    }

    [Fact]
    public void ANarrowBeamNeverOutscoresItAndAListStartsWithTheSameBest()
    {
        foreach (SearchCase search in RandomCases())
        {
            foreach (int beam in NarrowBeams)
            {
                LineTranslation best = search.Translate(beam, count: 1)[0];
                IReadOnlyList<LineTranslation> list = search.Translate(beam, count: 10);
                Assert.Equal(best.Text, list[0].Text);
                Assert.Equal(best.Score, list[0].Score);
                Assert.Equal(list.OrderByDescending(translation => translation.Score), list);
                Assert.All(list, translation => AssertScoreIsTrue(translation, search));
            }
        }
    }

    [Fact]
    public void AWarmSearchAllocatesNothing()
    {
        const int Beam = 50;
        using var folder = new TempFolder();
        var random = new SeededRandom(5);
        using Translator translator = new RandomPhraseModel(random).Import(folder);
        OpenSystem open = translator.System(null);
        using var system = new PhraseSystem(open.Settings, translator.Parts, PhraseFeatures.BuiltIn);
        var store = new OptionStore(system);
        var options = new SentenceOptions(system, store);
        var search = new BeamSearch(system, options, store, new Lattice());
        options.Collect(RandomPhraseModel.Sentence(random, length: 150), new SearchRequest(open.Weights, null, 1));
        search.Run(open.Weights, Beam, keepAllArcs: true);

        long allocatedBefore = GC.GetAllocatedBytesForCurrentThread();
        int hypotheses = search.Run(open.Weights, Beam, keepAllArcs: true);

        Assert.Equal(0, GC.GetAllocatedBytesForCurrentThread() - allocatedBefore);
        Assert.InRange(hypotheses, Beam, int.MaxValue);
    }

    /// <summary>
    /// A score is no more than its words can have, and is both its weighted features and its steps' sum.
    /// </summary>
    private static void AssertScoreIsTrue(LineTranslation translation, SearchCase search)
    {
        Assert.InRange(translation.Score, double.MinValue, search.TrueScores[translation.Text] + Tolerance);
        double weightedFeatures = search.Weights.Select((weight, k) => (double)weight * translation.Feature(k)).Sum();
        Assert.Equal(translation.Score, weightedFeatures, Tolerance);
        Assert.Equal(translation.Score, translation.Segments[0].Steps.Sum(step => step.Score), Tolerance);
    }

    /// <summary>A sentence of each length for each model. A case is valid until the next is asked for.</summary>
    private static IEnumerable<SearchCase> RandomCases()
    {
        for (int seed = 0; seed < Models; seed++)
        {
            using var folder = new TempFolder();
            var random = SeededRandom.For(3, seed);
            var model = new RandomPhraseModel(random);
            using Translator translator = model.Import(folder);
            for (int length = 1; length <= LongestSentence; length++)
            {
                string[] sentence = RandomPhraseModel.Sentence(random, length);
                yield return new SearchCase(translator, sentence, ExhaustiveSearch.BestScores(model, sentence));
            }
        }
    }

    private sealed record SearchCase(Translator Translator, string[] Sentence, Dictionary<string, double> TrueScores)
    {
        public float[] Weights => Translator.System(null).Weights;

        public IReadOnlyList<LineTranslation> Translate(int beam, int count)
        {
            var line = Translator.Codec.Prepare(string.Join(' ', Sentence));
            var request = new SearchRequest(Weights, beam, count);
            return Translator.Translate([line], Translator.System(null), request, align: false).Single().Translations;
        }
    }
}
