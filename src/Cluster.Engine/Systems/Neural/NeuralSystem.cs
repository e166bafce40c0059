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

    public const string CandidatesName = "candidates";

    private readonly MappedPart _networks;

    public NeuralSystem(SystemSettings settings, ModelParts parts)
    {
        SystemSettings phrase = parts.Manifest.System(PhraseSystem.Name);
        Phrase = PhraseSystem.Open(phrase, parts);
        PhraseWeights = [.. phrase.Weights.Select(weight => (float)weight.Value)];
        Candidates = settings.Limits[CandidatesName];
        _networks = new MappedPart(parts.PathOf(NeuralKind.NetworksPart), NeuralTrainer.Format);
    }

    public PhraseSystem Phrase { get; }

    public float[] PhraseWeights { get; }

    /// <summary>How many translations of a sentence are reranked.</summary>
    public int Candidates { get; }

    public unsafe Network NewNetwork(int index) =>
        new(
            _networks.Section<NetworkLayout>(0)[index / 2],
            _networks.Pointer<float>(NeuralTrainer.FirstWeights + index),
            _networks.Pointer<int>(NeuralTrainer.FirstChoices + (index / 2 * 2)),
            _networks.Pointer<Choice>(NeuralTrainer.FirstChoices + (index / 2 * 2) + 1)
        );

    public ISearcher NewSearcher() => new NeuralSearcher(this);

    public void Dispose()
    {
        Phrase.Dispose();
        _networks.Dispose();
    }
}
