namespace Cluster.Engine.Systems.Grammatical.Grammars;

/// <summary>
/// A target grammar as a user wrote it or a treebank implies it, in which symbols are still names. The head of the
/// first rule is the start symbol. <see cref="SymbolResolver"/> turns it into a <see cref="Grammar"/>.
/// </summary>
internal sealed record WrittenGrammar(IReadOnlyList<WrittenRule> Rules, IReadOnlyList<TagMapping> TagMap)
{
    /// <summary>
    /// Its content as lines, by which training knows whether an interrupted run had the same grammar.
    /// </summary>
    public IEnumerable<string> Fingerprint =>
        [
            .. Rules.Select(rule => $"{rule.Head} {rule.Mirrored} {string.Join(' ', rule.Body)}"),
            .. TagMap.Select(mapping => mapping.Line.Text),
        ];

    /// <summary>Whether a symbol is at least one character between a pair of double or single quotes.</summary>
    public static bool IsQuoted(string symbol) => symbol is ['"', _, .., '"'] or ['\'', _, .., '\''];
}
