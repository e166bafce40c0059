using Cluster.Engine.Models;
using Cluster.Engine.Search;
using Cluster.Engine.Systems.Neural.Networks;
using Cluster.Engine.Systems.Phrase;
using Cluster.Engine.Systems.Phrase.Features;

namespace Cluster.Engine.Systems.Neural;

/// <summary>
/// The features of an open neural system, bound by name to its weights. Those of the phrase system are copied from each
/// translation that it found, and each network adds two more. The two systems have separate lists of weights, so a
/// feature may have a different slot in each.
/// </summary>
internal sealed class NeuralFeatures
{
    private readonly int _count;
    private readonly List<CopiedFeature> _copied = [];
    private readonly List<NetworkSlots> _networks = [];

    /// <exception cref="MtcException">Neither the phrase system nor a network provides one of the weights.</exception>
    public NeuralFeatures(SystemSettings settings, SystemSettings phraseSettings, PhraseFeatures phraseFeatures)
    {
        _count = settings.Weights.Count;
        var binding = new FeatureBinding(settings);
        var phraseBinding = new FeatureBinding(phraseSettings);

        // Scores are summed in this order, so the order of a manifest's weights cannot change their rounding.
        foreach (FeatureWeight feature in phraseFeatures.UntunedWeights())
        {
            FeatureSlot phraseSlot = phraseBinding.Claim(feature.Name);
            if (phraseSlot.IsOn)
            {
                _copied.Add(new CopiedFeature(phraseSlot, binding.Claim(feature.Name)));
            }
        }

        foreach (NetworkRole role in NetworkRole.All)
        {
            _networks.Add(new NetworkSlots(binding.Claim(role.WordsFeature), binding.Claim(role.JumpsFeature)));
        }

        binding.ThrowIfAnyUnclaimed();
    }

    /// <summary>
    /// A translation of the phrase system, with this system's feature values and score in place of its own.
    /// </summary>
    /// <param name="translation">As the phrase system found it.</param>
    /// <param name="networkScores">Its total from each network, by <see cref="NetworkRole.Index"/>.</param>
    /// <param name="weights">This system's weights.</param>
    public Derivation Rescore(Derivation translation, ReadOnlySpan<ExampleScore> networkScores, float[] weights)
    {
        float[] values = new float[_count];
        var accumulator = new FeatureAccumulator(weights, values);
        foreach (CopiedFeature feature in _copied)
        {
            accumulator.Add(feature.OwnSlot, feature.PhraseSlot.ValueIn(translation.Features));
        }

        for (int network = 0; network < _networks.Count; network++)
        {
            accumulator.Add(_networks[network].Words, networkScores[network].Word);
            accumulator.Add(_networks[network].Jumps, networkScores[network].Jump);
        }

        return translation with
        {
            Features = values,
            Score = accumulator.Score,
        };
    }

    private readonly record struct CopiedFeature(FeatureSlot PhraseSlot, FeatureSlot OwnSlot);

    private readonly record struct NetworkSlots(FeatureSlot Words, FeatureSlot Jumps);
}
