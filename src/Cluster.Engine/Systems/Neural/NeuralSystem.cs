using Cluster.Engine.Models;
using Cluster.Engine.PartFiles;
using Cluster.Engine.Search;
using Cluster.Engine.Systems.Neural.Networks;
using Cluster.Engine.Systems.Phrase;

namespace Cluster.Engine.Systems.Neural;

/// <summary>Reranks the lists of the model's phrase system, which keeps its own weights, with four small networks.</summary>
internal sealed class NeuralSystem : ITranslationSystem
{
    public const string Name = "neural";

    private const string CandidatesName = "candidates";
    private static readonly string[] NetworkNames = ["target_forward", "target_backward", "source_forward", "source_backward"];

    private readonly MappedPart _networks;

    private NeuralSystem(SystemSettings settings, ModelParts parts)
    {
        SystemSettings phrase = parts.Manifest.System(PhraseSystem.Name);
        Phrase = (PhraseSystem)PhraseSystem.Kind.Open(phrase, parts);
        PhraseWeights = [.. phrase.Weights.Select(weight => (float)weight.Value)];
        Candidates = settings.Limits[CandidatesName];
        _networks = new MappedPart(parts.PathOf(PartNames.Networks), NeuralTrainer.Format);
    }

    /// <summary>Its features are the phrase system's, and then two for each network.</summary>
    public static SystemKind Kind { get; } = new(
        new SystemSettings(
            Name,
            [.. PhraseTrainer.Untuned.Weights, .. NetworkNames.SelectMany(network => (FeatureWeight[])[new($"{network}_words", 0.04), new($"{network}_jumps", 0.03)])],
            new Dictionary<string, int> { [CandidatesName] = 50 }),
        NeuralTrainer.Train,
        (settings, parts) => new NeuralSystem(settings, parts))
    { ForcesTerms = true, GuessesWords = true };

    public PhraseSystem Phrase { get; }

    public float[] PhraseWeights { get; }

    /// <summary>How many translations of a sentence are reranked.</summary>
    public int Candidates { get; }

    public unsafe Network NewNetwork(int index) => new(
        _networks.Section<NetworkLayout>(0)[index / 2],
        _networks.Pointer<float>(NeuralTrainer.FirstWeights + index),
        _networks.Pointer<int>(NeuralTrainer.FirstChoices + (index / 2 * 2)),
        _networks.Pointer<Choice>(NeuralTrainer.FirstChoices + (index / 2 * 2) + 1));

    public ISearcher NewSearcher() => new NeuralSearcher(this);

    public void Dispose()
    {
        Phrase.Dispose();
        _networks.Dispose();
    }
}
