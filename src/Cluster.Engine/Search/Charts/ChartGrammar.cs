namespace Cluster.Engine.Search.Charts;

/// <summary>
/// A transduction grammar in the binary form that <see cref="ChartParser"/> reads, so that <c>itg</c> and
/// <c>grammatical</c> share that parser. Symbols are numbers. A production with a long body is built up through extra
/// symbols, each of which stands for a part of the body that has been matched. <c>NP -> Det Adj N</c>, say, gets a
/// symbol for <c>Det Adj</c>, which a second rule joins with <c>N</c>. Wu and Wong (1998) call these anticipations.
/// </summary>
/// <param name="BinaryRules">For each symbol, the rules in which it comes first in the source.</param>
/// <param name="UnaryLayers">
/// Tables that give, for each symbol, the unary rules that apply to it. The parser applies the tables to a span in
/// turn, each once, so unary rules cannot loop. Each system chooses its layers: <c>grammatical</c> alternates a table
/// of unary productions with one of inserted words.
/// </param>
/// <param name="Completions">
/// Each rule has the index of one of these, which lists the original productions that the rule finishes, with their
/// labels and probability. The first is <see cref="Completion.Nothing"/>, for a rule in the middle of a long body.
/// </param>
internal sealed record ChartGrammar(BinaryRule[][] BinaryRules, UnaryRule[][][] UnaryLayers, Completion[] Completions)
{
    /// <summary>The symbol that a whole sentence must have.</summary>
    public const int Start = 0;

    /// <summary>The index of <see cref="Completion.Nothing"/>.</summary>
    public const int NoCompletion = 0;

    public int SymbolCount => BinaryRules.Length;

    /// <summary>The terminals that some unary rule inserts.</summary>
    public int[] Insertable { get; } = InsertedBy(UnaryLayers);

    private static int[] InsertedBy(UnaryRule[][][] layers)
    {
        IEnumerable<UnaryRule> rules = layers.SelectMany(layer => layer).SelectMany(rulesOfSymbol => rulesOfSymbol);
        return [.. rules.Where(rule => rule.Inserts).Select(rule => rule.Inserted).Distinct()];
    }
}
