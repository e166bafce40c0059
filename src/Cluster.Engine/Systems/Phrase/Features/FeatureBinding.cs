using Cluster.Engine.Models;

namespace Cluster.Engine.Systems.Phrase.Features;

/// <summary>
/// Matches a stored model's weights with features by name, while a system opens.
/// <para>
/// The model's list of weights defines the feature vector: its length, and the order of its values. A feature that the
/// list does not name is off, so a model stays valid when mtc gains a feature. The reverse is an error, because the
/// model was tuned with a feature that nothing would compute.
/// </para>
/// </summary>
internal sealed class FeatureBinding(SystemSettings settings)
{
    private readonly bool[] _isClaimed = new bool[settings.Weights.Count];

    /// <summary>How many calls of <see cref="Claim"/> have found a weight.</summary>
    public int ClaimCount { get; private set; }

    /// <summary>Declares that the caller provides the named value, and returns its slot, which may be off.</summary>
    public FeatureSlot Claim(string name)
    {
        for (int index = 0; index < settings.Weights.Count; index++)
        {
            if (settings.Weights[index].Name == name)
            {
                _isClaimed[index] = true;
                ClaimCount++;
                return new FeatureSlot(index);
            }
        }

        return FeatureSlot.Off;
    }

    /// <summary>Refuses the model if it has a weight that no feature has claimed.</summary>
    public void ThrowIfAnyUnclaimed()
    {
        int unclaimed = _isClaimed.AsSpan().IndexOf(false);
        if (unclaimed >= 0)
        {
            throw new MtcException(
                $"{ModelManifest.FileName} gives the system {settings.Name} a weight for "
                    + $"'{settings.Weights[unclaimed].Name}', but no feature provides that. "
                    + "Upgrade mtc, or retrain the model."
            );
        }
    }
}
