using Cluster.Engine.Models;

namespace Cluster.Engine.Systems.Phrase.Features;

/// <summary>Reports a feature's unweighted values for one phrase pair. Many threads call it at once.</summary>
internal delegate void PairScorer(in PhrasePairView pair, ref FeatureAccumulator accumulator);

/// <summary>
/// A feature whose values depend on one phrase pair alone, and not on what was translated before it. Search therefore
/// scores each pair once and keeps the result from sentence to sentence.
/// <para>
/// To add one, implement this interface as <see cref="WordPenaltyFeature"/> does, and add a line to
/// <see cref="PhraseFeatures.BuiltIn"/>. Newly trained models then tune it and report it by name. In older models it
/// is off.
/// </para>
/// </summary>
internal interface IStatelessFeature
{
    /// <summary>The names of its values, each with the weight that a newly trained model has before tuning.</summary>
    IReadOnlyList<FeatureWeight> UntunedWeights { get; }

    /// <summary>
    /// Claims its slots in a model that is being opened, and returns the function that reports to them. That function
    /// is never called if all the slots are off.
    /// </summary>
    PairScorer Bind(FeatureBinding binding, FeatureContext context);
}

/// <summary>What a feature may read of the model that is being opened. It is valid as long as the system is.</summary>
/// <param name="Source">Spells the ids of <see cref="PhrasePairView.Source"/>.</param>
/// <param name="Target">Spells the ids of <see cref="PhrasePairView.Target"/>.</param>
/// <param name="TableScoreCount">How many scores the phrase table stores for each pair.</param>
internal sealed record FeatureContext(Vocabulary Source, Vocabulary Target, int TableScoreCount);
