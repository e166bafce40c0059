using System.Text.Json;
using Cluster.Engine.Models;
using Cluster.Engine.Models.LanguageModels;
using Cluster.Engine.Models.Lexicons;
using Cluster.Engine.Primitives;
using Cluster.Engine.Search;
using Cluster.Engine.Systems;
using Cluster.Engine.Systems.Neural;
using Cluster.Engine.Systems.Phrase;
using Cluster.Engine.Training;
using Cluster.Engine.Translating;
using Cluster.Engine.Work;

namespace Cluster.Engine.Tests.Systems.Phrase;

/// <summary>
/// Features are bound to a model's weights by name. In the corpus here, each source word <c>sN</c> is usually
/// translated as <c>tN</c>, and one time in four as the longer <c>lengthyN</c>.
/// </summary>
public sealed class NamedFeatureTests : IDisposable
{
    private const int Words = 10;
    private const int ListLength = 10;
    private const string Sentence = "s1 s2 s3";
    private const string UsualTranslation = "t1 t2 t3";
    private const string LongTranslation = "lengthy1 lengthy2 lengthy3";

    private readonly TempFolder _folder = new();

    private string Model => _folder["model"];

    [Theory]
    [InlineData(PhraseSystem.Name)]
    [InlineData(NeuralSystem.Name)]
    public void AnAddedFeatureChoosesTheTranslationAndIsReportedByName(string system)
    {
        SystemCatalog catalog = CatalogWithLetters(untunedWeight: 0.5);
        Train(system, catalog);

        ListEntry[] list = List(system, catalog, Beams.Thorough);

        Assert.Equal(LongTranslation, list[0].Text);
        Assert.All(list, entry =>
        {
            Assert.Equal(entry.Text.Count(letter => letter != ' '), entry.Features[TargetLettersFeature.Name]);
            Assert.Equal(WeightedSum(entry, system), entry.Score, tolerance: 1e-4);
        });
    }

    [Fact]
    public void AnAddedFeatureIsTuned()
    {
        SystemCatalog catalog = CatalogWithLetters(untunedWeight: 0);
        Bitext devWithLongWords = RandomCorpus(pairs: 40, longWordsInFour: 4);
        Train(PhraseSystem.Name, catalog, devWithLongWords);

        IReadOnlyList<FeatureWeight> tuned = ModelManifest.Read(Model).System(PhraseSystem.Name).Weights;

        Assert.InRange(tuned.Single(weight => weight.Name == TargetLettersFeature.Name).Value, 1e-3, double.MaxValue);
        Assert.Equal(LongTranslation, List(PhraseSystem.Name, catalog)[0].Text);
    }

    [Theory]
    [InlineData(PhraseSystem.Name)]
    [InlineData(NeuralSystem.Name)]
    public void AModelStoredBeforeAFeatureWasAddedTranslatesTheSame(string system)
    {
        Train(system, SystemCatalog.BuiltIn);
        Assert.Equal(UsualTranslation, List(system, SystemCatalog.BuiltIn)[0].Text);
        Assert.Equal(Render(system, SystemCatalog.BuiltIn), Render(system, CatalogWithLetters(untunedWeight: 0.5)));
    }

    [Theory]
    [InlineData(PhraseSystem.Name)]
    [InlineData(NeuralSystem.Name)]
    public void TheOrderOfAManifestsWeightsChangesNothing(string system)
    {
        Train(system, SystemCatalog.BuiltIn);
        ListEntry[] before = List(system, SystemCatalog.BuiltIn);

        var random = new SeededRandom(1);
        foreach (SystemSettings stored in ModelManifest.Read(Model).Systems)
        {
            FeatureWeight[] shuffled = [.. stored.Weights];
            random.Shuffle(shuffled.AsSpan());
            Assert.NotEqual(stored.Weights, shuffled);
            StoreWeights(stored.Name, shuffled);
        }

        ListEntry[] after = List(system, SystemCatalog.BuiltIn);
        Assert.Equal(before.Select(entry => entry.Text), after.Select(entry => entry.Text));
        Assert.Equal(before.Select(entry => entry.Score), after.Select(entry => entry.Score));
        Assert.Equal(before.Select(entry => entry.Features), after.Select(entry => entry.Features));
    }

    [Theory]
    [InlineData("lm")]
    [InlineData("distortion")]
    [InlineData("next_monotone")]
    [InlineData("word_penalty")]
    [InlineData("lexical_inverse")]
    public void AFeatureThatAModelDoesNotNameCountsAsIfItsWeightWereZero(string name)
    {
        Train(PhraseSystem.Name, SystemCatalog.BuiltIn);
        FeatureWeight[] others = [.. PhraseTrainer.Untuned.Weights.Where(weight => weight.Name != name)];
        StoreWeights(PhraseSystem.Name, [.. others, new FeatureWeight(name, 0)]);
        ListEntry[] withZero = List(PhraseSystem.Name, SystemCatalog.BuiltIn);

        StoreWeights(PhraseSystem.Name, others);
        ListEntry[] without = List(PhraseSystem.Name, SystemCatalog.BuiltIn);

        Assert.Equal(withZero.Select(entry => entry.Text), without.Select(entry => entry.Text));
        Assert.Equal(withZero.Select(entry => entry.Score), without.Select(entry => entry.Score));
        Assert.DoesNotContain(name, without[0].Features.Keys);
    }

    [Theory]
    [InlineData(PhraseSystem.Name)]
    [InlineData(NeuralSystem.Name)]
    public void AWeightThatNoFeatureProvidesIsRefusedByName(string system)
    {
        Train(system, SystemCatalog.BuiltIn);
        StoreWeights(system, [.. ModelManifest.Read(Model).System(system).Weights, new FeatureWeight("rhyme", 1)]);

        MtcException error = Assert.Throws<MtcException>(() => Render(system, SystemCatalog.BuiltIn));

        Assert.Contains($"gives the system {system} a weight for 'rhyme', but no feature provides that", error.Message);
    }

    [Fact]
    public void ATablesPruningFindsItsWeightsByName()
    {
        FeatureWeight[] weights =
        [
            new("table_1", 0.25),
            new("word_penalty", -3),
            new(TargetLettersFeature.Name, 7),
            new("table_0", 0.5),
            new("lm", 2),
        ];

        PhrasePruning pruning = PhraseFeatures.TablePruning(weights, tableLimit: 10);

        Assert.Equal(20, pruning.Limit);
        Assert.Equal([0.5f, 0.25f], pruning.ScoreWeights);
        Assert.Equal(2 * NgramTrie.Ln10, pruning.LanguageModelWeight);
        Assert.Equal(3, pruning.WordWeight);
    }

    public void Dispose() => _folder.Dispose();

    private static SystemCatalog CatalogWithLetters(double untunedWeight)
    {
        PhraseFeatures features = PhraseFeatures.BuiltIn.With(new TargetLettersFeature(untunedWeight));
        return new SystemCatalog([new PhraseKind(features), new NeuralKind(features)]);
    }

    private static Bitext RandomCorpus(int pairs, int longWordsInFour)
    {
        var random = new SeededRandom((ulong)pairs);
        string[] source = new string[pairs];
        string[] target = new string[pairs];
        for (int pair = 0; pair < pairs; pair++)
        {
            int[] words = [.. Enumerable.Range(0, 5).Select(_ => random.Next(Words))];
            source[pair] = string.Join(' ', words.Select(word => $"s{word}"));
            target[pair] = string.Join(' ', words.Select(Translate));
        }

        return new Bitext("", source, target);

        string Translate(int word) => random.Next(4) < longWordsInFour ? $"lengthy{word}" : $"t{word}";
    }

    private static ListEntry ParseEntry(JsonElement entry) =>
        new(
            entry.GetProperty("translation").GetString()!,
            entry.GetProperty("score").GetDouble(),
            entry.GetProperty("features").Deserialize<Dictionary<string, double>>()!
        );

    private void Train(string system, SystemCatalog catalog, Bitext? dev = null)
    {
        var job = new TrainingJob("xx", "yy", RandomCorpus(pairs: 400, longWordsInFour: 1))
        {
            Catalog = catalog,
            Systems = [system],
            Tokenized = true,
            Dev = dev,
            Tune = dev is not null,
        };
        Trainer.Train(job, Model, new WorkContext());
    }

    private void StoreWeights(string system, FeatureWeight[] weights)
    {
        var manifest = ModelManifest.Read(Model);
        manifest.With(manifest.System(system) with { Weights = weights }).Write(Model);
    }

    private double WeightedSum(ListEntry entry, string system) =>
        ModelManifest.Read(Model).System(system).Weights.Sum(weight => weight.Value * entry.Features[weight.Name]);

    /// <summary>The n-best list of <see cref="Sentence"/>, as a user gets it in JSON.</summary>
    private string Render(string system, SystemCatalog catalog, int? beam = null)
    {
        using Translator translator = Translator.Open(Model, catalog);
        return translator.Render(0, Sentence, new TranslationSettings(system, beam, ListLength, OutputFormat.Jsonl));
    }

    private ListEntry[] List(string system, SystemCatalog catalog, int? beam = null)
    {
        JsonElement entries = JsonElement.Parse(Render(system, catalog, beam)).GetProperty("nbest");
        Assert.InRange(entries.GetArrayLength(), 2, ListLength);
        return [.. entries.EnumerateArray().Select(ParseEntry)];
    }

    private sealed record ListEntry(string Text, double Score, Dictionary<string, double> Features);
}
