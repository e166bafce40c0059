namespace Cluster.Engine.Systems.Transfer;

/// <summary>
/// The index of each score that is stored with a <see cref="TransferRule"/>. The first four are those of a phrase pair,
/// and are measured on predicates, whatever forms their words had. Logarithms are natural.
/// </summary>
internal static class RuleScores
{
    /// <summary>The log probability of the source predicates given the target's.</summary>
    public const int Inverse = 0;

    /// <summary>The same, estimated from the links between single predicates.</summary>
    public const int LexicalInverse = 1;

    /// <summary>The log probability of the target predicates given the source's.</summary>
    public const int Direct = 2;

    /// <summary>The same, estimated from the links between single predicates.</summary>
    public const int LexicalDirect = 3;

    /// <summary>
    /// The log probability of the target words, in the very forms that the rule has, given the source.
    /// </summary>
    public const int Form = 4;

    /// <summary>1 if the rule was seen only once, and otherwise 0.</summary>
    public const int Singleton = 5;

    public const int Count = 6;
}
