using Cluster.Engine.Models;
using Cluster.Engine.Search;
using Cluster.Engine.Systems.Phrase;

namespace Cluster.Engine.Systems.Neural;

/// <summary>
/// Reranks the n-best lists of the model's phrase system with four small networks. The phrase system searches with its
/// own weights, and this system's weights only choose among what it finds. This class holds what all threads share.
/// </summary>
internal sealed class NeuralSystem : ITranslationSystem
{
    public const string Name = "neural";

    /// <summary>The name of the limit <see cref="Candidates"/> in a manifest.</summary>
    public const string CandidatesName = "candidates";

    public NeuralSystem(SystemSettings settings, ModelParts parts, PhraseFeatures phraseFeatures)
    {
        SystemSettings phraseSettings = parts.Manifest.System(PhraseSystem.Name);
        Features = new NeuralFeatures(settings, phraseSettings, phraseFeatures);
        Candidates = settings.Limits[CandidatesName];
        PhraseWeights = [.. phraseSettings.Weights.Select(weight => (float)weight.Value)];
        Phrase = new PhraseSystem(phraseSettings, parts, phraseFeatures);
        Networks = new StoredNetworks(parts.PathOf(NeuralKind.NetworksPart));
    }

    public PhraseSystem Phrase { get; }

    public float[] PhraseWeights { get; }

    public StoredNetworks Networks { get; }

    public NeuralFeatures Features { get; }

    /// <summary>How many translations of a sentence are reranked.</summary>
    public int Candidates { get; }

    public ISearcher NewSearcher() => new NeuralSearcher(this);

    public void Dispose()
    {
        Phrase.Dispose();
        Networks.Dispose();
    }
}
