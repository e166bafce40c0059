using Cluster.Engine.Search;
using Cluster.Engine.Systems.Phrase.Features;

namespace Cluster.Engine.Systems.Phrase;

/// <summary>
/// How hard search prunes. One number, the beam, sets it all. The margins are multiples of the weights whose scores
/// they allow for, so scaling all the weights changes nothing.
/// </summary>
/// <param name="Beam">The most hypotheses kept for each number of covered words (histogram pruning).</param>
/// <param name="Width">How far below the best of its stack a hypothesis may rank (threshold pruning).</param>
/// <param name="Slack">
/// How much better a phrase's language model score is allowed to be in context than alone, before the model is queried.
/// </param>
internal readonly record struct Pruning(int Beam, float Width, float Slack)
{
    // Each margin has a base, and grows with every doubling of the beam. The constants were chosen on dev sets.
    private const float BaseWidth = 0.5f;
    private const float WidthPerDoubling = 0.6f;
    private const float BaseSlack = 1.5f;
    private const float SlackPerDoubling = 0.8f;

    /// <summary>What is left of the slack once a phrase's first word has been scored in context.</summary>
    public float SlackAfterFirstWord => Slack / 2;

    public static Pruning For(int beam, ReadOnlySpan<float> weights, BoundFeatures features)
    {
        if (beam >= Beams.Thorough)
        {
            return new Pruning(beam, Width: float.PositiveInfinity, Slack: float.PositiveInfinity);
        }

        float languageModelWeight = Math.Abs(features.LanguageModel.Slot.ValueIn(weights));
        float probabilityWeights = languageModelWeight;
        foreach (FeatureSlot slot in features.TableSlots)
        {
            probabilityWeights += Math.Abs(slot.ValueIn(weights));
        }

        float doublings = Beams.Doublings(beam);
        float width = probabilityWeights * (BaseWidth + (WidthPerDoubling * doublings));
        float slack = languageModelWeight * (BaseSlack + (SlackPerDoubling * doublings));
        return new Pruning(beam, width, slack);
    }
}
