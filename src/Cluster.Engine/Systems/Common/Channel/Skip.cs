namespace Cluster.Engine.Systems.Common.Channel;

/// <summary>What it costs to leave one source word untranslated.</summary>
/// <param name="LogProb">What that adds to <see cref="ChannelFeatures.SkipLogProb"/>.</param>
/// <param name="Unknown">
/// What it adds to <see cref="ChannelFeatures.Unknown"/>. That is 0 unless the word has no translation, and then keeps
/// skipping the word from being cheaper than copying it.
/// </param>
internal readonly record struct Skip(float LogProb, int Unknown = 0)
{
    /// <summary>For a word that must not be skipped.</summary>
    public static Skip Never => new(float.NegativeInfinity);

    /// <summary>
    /// The weighted score. That of <see cref="Never"/> is minus infinity, whatever the signs of the weights.
    /// </summary>
    public float Score(float[] weights)
    {
        if (!float.IsFinite(LogProb))
        {
            return LogProb;
        }

        return weights[ChannelFeatures.Skipped]
            + (weights[ChannelFeatures.SkipLogProb] * LogProb)
            + (weights[ChannelFeatures.Unknown] * Unknown);
    }
}
