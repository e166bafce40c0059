namespace Cluster.Engine.Systems.Phrase.Features;

/// <summary>
/// The place of one named weight in a stored model's list of weights. The feature's value has the same place in a
/// translation's feature vector. <see cref="FeatureBinding"/> hands slots out.
/// </summary>
internal readonly record struct FeatureSlot(int Index)
{
    /// <summary>The slot of a name that the model has no weight for. Values reported to it are dropped.</summary>
    public static FeatureSlot Off => new(-1);

    public bool IsOn => Index >= 0;

    /// <summary>This slot's element of a vector of weights or values, or 0 if the slot is off.</summary>
    public float ValueIn(ReadOnlySpan<float> vector) => IsOn ? vector[Index] : 0;
}
