namespace Cluster.Engine.Systems.Patterns.Notation;

/// <summary>
/// A list of binary features, such as <c>+FIN-3SG</c>. Each feature is one bit, which <see cref="FeatureBits"/> gives
/// it. On a rule's right side the list is a constraint, and on its left side it describes the phrase that is made.
/// </summary>
/// <param name="Plus">The features that are written with a plus, and so are set.</param>
/// <param name="Minus">The features that are written with a minus, and so are unset.</param>
internal readonly record struct FeatureSpec(ulong Plus, ulong Minus)
{
    /// <summary>Whether a phrase with these features meets the constraint.</summary>
    public bool Admits(ulong features) => (features & Plus) == Plus && (features & Minus) == 0;

    /// <summary>Sets and clears features in those that a phrase inherits from its head.</summary>
    public ulong ApplyTo(ulong features) => (features | Plus) & ~Minus;
}
