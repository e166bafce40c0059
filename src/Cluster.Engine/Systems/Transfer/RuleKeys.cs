namespace Cluster.Engine.Systems.Transfer;

/// <summary>
/// Makes the keys under which <see cref="TransferRule"/>s are stored, in place of a phrase table's source phrases. One
/// table holds three kinds, and the first number of a key says which it is. All ids are those of
/// <see cref="TransferSystem.Names"/>.
/// </summary>
internal static class RuleKeys
{
    private const int PredicatesKind = 3;
    private const int FormsKind = 4;
    private const int FunctionKind = 5;

    /// <summary>The key of a source snippet in any inflection, given the id of each unit's predicate.</summary>
    public static int[] ByPredicates(FStructure source, int[] snippet, int[] predicates) =>
        OfSnippet(PredicatesKind, source, snippet, predicates);

    /// <summary>The key of a source snippet in the very forms that it has, given the id of each unit's form.</summary>
    public static int[] ByForms(FStructure source, int[] snippet, int[] forms) =>
        OfSnippet(FormsKind, source, snippet, forms);

    /// <summary>The key of one of the <see cref="DefaultFunctions"/>.</summary>
    public static int[] ByFunction(int function, int tag) => [FunctionKind, function, tag];

    /// <summary>
    /// After the kind, each unit has its id and its parent's index in the snippet, from 1, or 0 for the top.
    /// </summary>
    private static int[] OfSnippet(int kind, FStructure source, int[] snippet, int[] ids)
    {
        int[] key = new int[1 + (2 * snippet.Length)];
        key[0] = kind;
        for (int i = 0; i < snippet.Length; i++)
        {
            int unit = snippet[i];
            key[1 + (2 * i)] = ids[unit];
            key[2 + (2 * i)] = 1 + Array.IndexOf(snippet, source[unit].Parent);
        }

        return key;
    }
}
