using Cluster.Engine.Search;

namespace Cluster.Engine.Systems.Phrase;

/// <summary>
/// How hard search prunes. One number, the beam, sets it all. Margins are multiples of the weights that they guard,
/// so scaling the weights changes nothing.
/// </summary>
/// <param name="Beam">The most hypotheses kept for each number of covered words.</param>
/// <param name="Width">How far below the best of its stack a hypothesis may rank.</param>
/// <param name="Slack">How much the language model is hoped to gain from context, before it is asked.</param>
internal readonly record struct Pruning(int Beam, float Width, float Slack)
{
    /// <summary>What is left of the slack once a phrase's first word has been scored.</summary>
    public float RestSlack => Slack / 2;

    public static Pruning For(int beam, ReadOnlySpan<float> weights)
    {
        float languageModel = Math.Abs(weights[PhraseFeatures.LanguageModel]);
        float scale = languageModel;
        foreach (float weight in weights[PhraseFeatures.Table..])
        {
            scale += Math.Abs(weight);
        }

        // The constants were chosen on dev sets.
        float size = Beams.Size(beam);
        return beam >= Beams.Thorough
            ? new Pruning(beam, float.PositiveInfinity, float.PositiveInfinity)
            : new Pruning(beam, scale * (0.5f + (0.6f * size)), languageModel * (1.5f + (0.8f * size)));
    }
}
