using Cluster.Engine.Primitives;
using Cluster.Engine.Search;
using Cluster.Engine.Systems;
using Cluster.Engine.Systems.Phrase;
using Cluster.Engine.Translating;

namespace Cluster.Engine.Tests.Systems.Phrase;

public class PhraseSearchTests
{
    private const double Tolerance = 2e-3;

    [Fact]
    public void AWideBeamListsWhatExhaustiveSearchDoes() =>
        ForRandomModels(
            (translator, sentence, all) =>
            {
                IReadOnlyList<LineTranslation> list = Translate(translator, sentence, TranslationSettings.MaxBeam, 30);
                Assert.Equal(Math.Min(30, all.Count), list.DistinctBy(translation => translation.Text).Count());
                Assert.All(list.Zip(all.Values.OrderDescending()), pair =>
                {
                    Assert.Equal(pair.Second, pair.First.Score, Tolerance);
                    Assert.Equal(all[pair.First.Text], pair.First.Score, Tolerance);
                });
                Assert.Equal(list[0].Text, Translate(translator, sentence, TranslationSettings.MaxBeam, 1)[0].Text);
            }
        );

    [Fact]
    public void ANarrowBeamNeverOutscoresItAndAListStartsWithTheSameBest() =>
        ForRandomModels(
            (translator, sentence, all) =>
            {
                foreach (int beam in (int[])[1, 2, 7])
                {
                    LineTranslation best = Translate(translator, sentence, beam, 1)[0];
                    IReadOnlyList<LineTranslation> list = Translate(translator, sentence, beam, 10);
                    Assert.Equal((best.Text, best.Score), (list[0].Text, list[0].Score));
                    Assert.Equal(list.OrderByDescending(translation => translation.Score), list);
                    Assert.All(list, translation =>
                    {
                        Assert.InRange(translation.Score, double.MinValue, all[translation.Text] + Tolerance);
                        Assert.Equal(
                            translation.Score,
                            translator
                                .System(null)
                                .Weights.Select((weight, k) => (double)weight * translation.Feature(k))
                                .Sum(),
                            Tolerance
                        );
                        Assert.Equal(
                            translation.Score,
                            translation.Segments[0].Steps.Sum(step => step.Score),
                            Tolerance
                        );
                    });
                }
            }
        );

    [Fact]
    public void AWarmSearchAllocatesNothing()
    {
        using var folder = new TempFolder();
        var random = new SeededRandom(5);
        using Translator translator = new RandomPhraseModel(random).Import(folder);
        OpenSystem open = translator.System(null);
        using var system = new PhraseSystem(open.Settings, name => Path.Combine(folder["model"], name));
        var store = new OptionStore(system);
        var options = new SentenceOptions(system, store);
        var search = new BeamSearch(system, options, store, new Lattice());
        options.Collect(RandomPhraseModel.Sentence(random, 150), new SearchRequest(open.Weights, null, 1));
        search.Run(open.Weights, 50, keepAllArcs: true);
        long before = GC.GetAllocatedBytesForCurrentThread();
        int nodes = search.Run(open.Weights, 50, keepAllArcs: true);
        Assert.Equal(0, GC.GetAllocatedBytesForCurrentThread() - before);
        Assert.InRange(nodes, 50, int.MaxValue);
    }

    private static void ForRandomModels(Action<Translator, string[], Dictionary<string, double>> check)
    {
        for (int seed = 0; seed < 40; seed++)
        {
            using var folder = new TempFolder();
            var random = SeededRandom.For(3, seed);
            var model = new RandomPhraseModel(random);
            using Translator translator = model.Import(folder);
            for (int length = 1; length <= 6; length++)
            {
                string[] sentence = RandomPhraseModel.Sentence(random, length);
                check(translator, sentence, model.Exhaust(sentence));
            }
        }
    }

    private static IReadOnlyList<LineTranslation> Translate(
        Translator translator,
        string[] sentence,
        int beam,
        int count
    ) =>
        translator
            .Translate(
                [translator.Codec.Prepare(string.Join(' ', sentence))],
                translator.System(null),
                new SearchRequest(translator.System(null).Weights, beam, count),
                align: false
            )
            .Single()
            .Translations;
}
