using System.Runtime.CompilerServices;
using Cluster.Engine.Models;

namespace Cluster.Engine.Systems.Phrase.Features;

/// <summary>
/// The features of one open model, each bound to the slots of its weights. Search and <see cref="DerivationBuilder"/>
/// both get every value from here. It holds no weights, which come with each request, and threads share it.
/// <para>
/// The language model, distortion and reordering depend on earlier phrases. Their state is built into a
/// <see cref="Hypothesis"/>, so they are called by name. All the other features are stateless and are called as a list.
/// </para>
/// </summary>
internal sealed class BoundFeatures
{
    private readonly PairScorer[] _stateless;

    /// <exception cref="MtcException">The model has a weight that none of the features provides.</exception>
    public BoundFeatures(PhraseFeatures features, SystemSettings settings, FeatureContext context)
    {
        var binding = new FeatureBinding(settings);
        Count = settings.Weights.Count;
        LanguageModel = new LanguageModelFeature(binding);
        Distortion = new DistortionFeature(binding);
        Reordering = new ReorderingFeature(binding);
        _stateless = BindThoseInUse(features.Stateless, binding, context);
        binding.ThrowIfAnyUnclaimed();
        TableSlots = TableScoresFeature.ClaimSlots(binding, context);
    }

    /// <summary>The length of the model's feature vector.</summary>
    public int Count { get; }

    public LanguageModelFeature LanguageModel { get; }

    public DistortionFeature Distortion { get; }

    public ReorderingFeature Reordering { get; }

    /// <summary>The slots of the phrase table's scores, in the table's order.</summary>
    public FeatureSlot[] TableSlots { get; }

    /// <summary>Reports the values of all the stateless features for a pair.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void ReportStateless(in PhrasePairView pair, ref FeatureAccumulator accumulator)
    {
        foreach (PairScorer report in _stateless)
        {
            report(pair, ref accumulator);
        }
    }

    /// <summary>The weighted sum of all the stateless features of a pair.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public float StatelessScore(in PhrasePairView pair, ReadOnlySpan<float> weights)
    {
        var accumulator = FeatureAccumulator.Summing(weights);
        ReportStateless(pair, ref accumulator);
        return accumulator.Score;
    }

    private static PairScorer[] BindThoseInUse(
        IReadOnlyList<IStatelessFeature> features,
        FeatureBinding binding,
        FeatureContext context
    )
    {
        List<PairScorer> scorers = [];
        foreach (IStatelessFeature feature in features)
        {
            int earlierClaims = binding.ClaimCount;
            PairScorer scorer = feature.Bind(binding, context);
            if (binding.ClaimCount > earlierClaims)
            {
                scorers.Add(scorer);
            }
        }

        return [.. scorers];
    }
}
