namespace Cluster.Engine.Systems.Phrase;

/// <summary>
/// How hard search prunes. One number, the beam, sets it all. Margins are multiples of the weights that they guard,
/// so scaling the weights changes nothing.
/// </summary>
/// <param name="Beam">The most hypotheses kept for each number of covered words.</param>
/// <param name="Width">How far below the best of its stack a hypothesis may rank.</param>
/// <param name="Slack">How much the language model is hoped to gain from context, before it is asked.</param>
/// <param name="RestSlack">The same, for the rest of a phrase once its first word has been scored.</param>
/// <param name="JumpCost">What a jump that must still be made is expected to lose in reordering scores.</param>
internal readonly record struct Pruning(int Beam, float Width, float Slack, float RestSlack, float JumpCost)
{
    public const int DefaultBeam = 20;

    /// <summary>From this beam up, the margins are infinite and only the number of hypotheses prunes.</summary>
    public const int Thorough = 1000;

    private static readonly float W0 = Knob.Get("W0", 1), W1 = Knob.Get("W1", 0.6), S0 = Knob.Get("S0", 2), S1 = Knob.Get("S1", 0.8), RS = Knob.Get("RS", 0.5), JC = Knob.Get("JC", 0.5);

    public static Pruning For(int beam, ReadOnlySpan<float> weights)
    {
        float languageModel = Math.Abs(weights[PhraseFeatures.LanguageModel]);
        float scale = languageModel;
        foreach (float weight in weights[PhraseFeatures.Table..])
        {
            scale += Math.Abs(weight);
        }

        int doublings = int.Log2(beam);
        float size = doublings + ((float)beam / (1 << doublings)) - 1;
        float jumpCost = JC * Math.Max(0, weights[PhraseFeatures.Before + 2] + weights[PhraseFeatures.After + 2]);
        float slack = languageModel * (S0 + (S1 * size));
        return beam >= Thorough
            ? new Pruning(beam, float.PositiveInfinity, float.PositiveInfinity, float.PositiveInfinity, jumpCost)
            : new Pruning(beam, scale * (W0 + (W1 * size)), slack, RS * slack, jumpCost);
    }
}
