using Cluster.Engine.Models;

namespace Cluster.Engine.Systems.Transfer;

/// <summary>
/// The two target predicates above some other, by which the predicate model scores it. They are ids in
/// <see cref="TransferSystem.Names"/>, or <see cref="NotKnown"/> where they lie outside the rule at hand.
/// </summary>
internal readonly record struct PredicateContext(int Grandparent, int Parent)
{
    public const int NotKnown = -1;

    /// <summary>The context of a sentence's root, with which every path of predicates starts.</summary>
    public static PredicateContext OfRoot => new(NotKnown, Vocabulary.SentenceStart);
}
