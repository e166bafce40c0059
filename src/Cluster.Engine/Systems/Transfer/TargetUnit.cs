namespace Cluster.Engine.Systems.Transfer;

/// <summary>
/// A predicate that a <see cref="TransferRule"/> makes. Its predicate, function and tag are ids in
/// <see cref="TransferSystem.Names"/>.
/// </summary>
/// <param name="Predicate">Its lemma.</param>
/// <param name="Function">What it is to its parent.</param>
/// <param name="Tag">Its part of speech.</param>
/// <param name="Parent">
/// The index of its parent among the rule's units, or <see cref="NoParent"/> if its parent is outside the rule.
/// </param>
/// <param name="Sources">Bit i is set if it is linked to unit i of the rule's source snippet.</param>
/// <param name="Tokens">The form in which it was seen, as ids in the target vocabulary.</param>
internal sealed record TargetUnit(int Predicate, int Function, int Tag, int Parent, int Sources, int[] Tokens)
{
    public const int NoParent = -1;

    public bool IsLinkedTo(int source) => ((Sources >> source) & 1) != 0;
}
