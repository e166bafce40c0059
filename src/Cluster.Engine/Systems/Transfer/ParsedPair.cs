namespace Cluster.Engine.Systems.Transfer;

/// <summary>A sentence pair of the corpus, as the counting of transfer rules needs it.</summary>
/// <param name="Structures">Its f-structures and their links.</param>
/// <param name="SourcePredicates">The id of each source unit's predicate, in the vocabulary of the rules.</param>
/// <param name="SourceForms">The id of each source unit's form, in the same vocabulary.</param>
/// <param name="TargetPredicates">The id of each target unit's predicate, in the same vocabulary.</param>
/// <param name="TargetTokens">The target sentence, in the model's target vocabulary.</param>
internal sealed record ParsedPair(
    AlignedStructures Structures,
    int[] SourcePredicates,
    int[] SourceForms,
    int[] TargetPredicates,
    int[] TargetTokens
)
{
    public int[] KeyByPredicates(int[] snippet) => RuleKeys.ByPredicates(Structures.Source, snippet, SourcePredicates);

    public int[] KeyByForms(int[] snippet) => RuleKeys.ByForms(Structures.Source, snippet, SourceForms);

    /// <summary>The tokens of a target unit's word.</summary>
    public ReadOnlySpan<int> TokensOf(int targetUnit) => TargetTokens.AsSpan(Structures.Target[targetUnit].Tokens);
}
