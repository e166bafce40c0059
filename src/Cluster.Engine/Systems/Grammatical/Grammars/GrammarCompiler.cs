using Cluster.Engine.Search.Charts;
using Cluster.Engine.Search.Forests;

namespace Cluster.Engine.Systems.Grammatical.Grammars;

/// <summary>
/// Turns a target <see cref="Grammar"/> into the binary form that the <see cref="ChartParser"/> reads.
/// <para>
/// A long production is joined from the left, through new symbols that stand for dotted rules: A -> B C D becomes BC ->
/// B C and A -> BC D. Productions that start alike share those symbols. A mirrored production gets a second series of
/// them for its inverted form, so that it is always wholly straight or wholly inverted. Chains of unary productions are
/// collapsed into single rules.
/// </para>
/// </summary>
internal sealed class GrammarCompiler
{
    private readonly Grammar _grammar;
    private readonly List<Completion> _completions = [Completion.Nothing];
    private readonly List<RuleOfSymbol<BinaryRule>> _binaryRules = [];
    private readonly List<RuleOfSymbol<UnaryRule>> _insertionRules = [];
    private readonly Dictionary<DottedRule, int> _dottedSymbols = [];

    private GrammarCompiler(Grammar grammar) => _grammar = grammar;

    private int SymbolCount => _grammar.Symbols.Length + _dottedSymbols.Count;

    /// <summary>
    /// The grammar for parsing the source, with inverted rules, and with terminals that need no source word.
    /// </summary>
    public static ChartGrammar ForSource(Grammar grammar) => new GrammarCompiler(grammar).Compile(forSource: true);

    /// <summary>The grammar as it stands, for parsing target text.</summary>
    public static ChartGrammar ForTarget(Grammar grammar) => new GrammarCompiler(grammar).Compile(forSource: false);

    private ChartGrammar Compile(bool forSource)
    {
        List<int> unaryProductions = [];
        foreach ((int index, Production production) in _grammar.Productions.Index())
        {
            if (production.Body.Length == 1)
            {
                unaryProductions.Add(index);
                continue;
            }

            int completion = AddCompletion([index]);
            Binarise(production, completion, inverted: false);
            if (forSource && production.Mirrored)
            {
                Binarise(production, completion, inverted: true);
            }
        }

        ILookup<int, int> unaryByBody = unaryProductions.ToLookup(index => _grammar.Productions[index].Body[0]);
        UnaryRule[][] chains = [.. Enumerable.Range(0, SymbolCount).Select(symbol => ChainsFrom(symbol, unaryByBody))];
        UnaryRule[][][] layers = [chains];
        if (forSource && _insertionRules.Count > 0)
        {
            // Two rounds allow a terminal on each side, as brackets need, and keep a rule like NP -> NP "," from
            // looping.
            UnaryRule[][] insertions = TableBySymbol(_insertionRules.Distinct());
            layers = [chains, insertions, chains, insertions, chains];
        }

        return new ChartGrammar(TableBySymbol(_binaryRules), layers, [.. _completions]);
    }

    private T[][] TableBySymbol<T>(IEnumerable<RuleOfSymbol<T>> rules)
    {
        ILookup<int, T> lookup = rules.ToLookup(rule => rule.Symbol, rule => rule.Rule);
        return [.. Enumerable.Range(0, SymbolCount).Select(symbol => lookup[symbol].ToArray())];
    }

    /// <summary>Adds the completion of some productions, given innermost first, and returns its index.</summary>
    private int AddCompletion(int[] indexes)
    {
        Production[] productions = Array.ConvertAll(indexes, index => _grammar.Productions[index]);
        string[] labels = Array.ConvertAll(productions, production => _grammar.Symbols[production.Head].Name);
        _completions.Add(new Completion(indexes, labels, productions.Sum(production => production.LogProb)));
        return _completions.Count - 1;
    }

    private void Binarise(Production production, int completion, bool inverted)
    {
        int matched = production.Body[0];
        foreach (int next in production.Body.AsSpan(1..^1))
        {
            var dotted = new DottedRule(matched, next, inverted);
            if (!_dottedSymbols.TryGetValue(dotted, out int symbol))
            {
                symbol = SymbolCount;
                _dottedSymbols.Add(dotted, symbol);
                AddJoin(matched, next, symbol, inverted, ChartGrammar.NoCompletion);
            }

            matched = symbol;
        }

        AddJoin(matched, production.Body[^1], production.Head, inverted, completion);
    }

    /// <summary>
    /// Adds the binary rule that joins two symbols, which are given in target order. If one is a terminal, it also adds
    /// a unary rule that makes the same head from the other alone, by inserting the terminal.
    /// </summary>
    private void AddJoin(int first, int second, int head, bool inverted, int completion)
    {
        float logProb = _completions[completion].LogProb;
        int left = inverted ? second : first;
        int right = inverted ? first : second;
        _binaryRules.Add(new(left, new BinaryRule(right, head, inverted, completion, logProb)));
        if (IsTerminal(first))
        {
            _insertionRules.Add(new(second, new UnaryRule(head, completion, logProb, first, InsertsBefore: true)));
        }

        if (IsTerminal(second))
        {
            _insertionRules.Add(new(first, new UnaryRule(head, completion, logProb, second, InsertsBefore: false)));
        }
    }

    private bool IsTerminal(int symbol) => symbol < _grammar.Symbols.Length && _grammar.Symbols[symbol].IsTerminal;

    /// <summary>
    /// A rule for each symbol that unary productions can make of this one, by the likeliest chain of them, which
    /// Dijkstra's algorithm finds. Other chains spell the same words, so nothing is lost, and cycles in the grammar do
    /// no harm.
    /// </summary>
    private UnaryRule[] ChainsFrom(int symbol, ILookup<int, int> unaryByBody)
    {
        List<UnaryRule> rules = [];
        HashSet<int> reached = [];
        var agenda = new PriorityQueue<Chain, long>();
        agenda.Enqueue(new Chain(symbol, Productions: [], LogProb: 0), priority: 0);
        while (agenda.TryDequeue(out Chain chain, out _))
        {
            if (!reached.Add(chain.Head))
            {
                continue;
            }

            if (chain.Head != symbol)
            {
                int completion = AddCompletion(chain.Productions);
                rules.Add(new UnaryRule(chain.Head, completion, _completions[completion].LogProb));
            }

            foreach (int index in unaryByBody[chain.Head])
            {
                Production next = _grammar.Productions[index];
                var longer = new Chain(next.Head, [.. chain.Productions, index], chain.LogProb + next.LogProb);
                agenda.Enqueue(longer, Priority.Of(longer.LogProb, index));
            }
        }

        return [.. rules];
    }

    /// <summary>A rule, and the symbol under which the chart's grammar lists it.</summary>
    private readonly record struct RuleOfSymbol<T>(int Symbol, T Rule);

    /// <summary>The beginning of a production's body: the symbol of what was matched before, and one more.</summary>
    private readonly record struct DottedRule(int Matched, int Next, bool Inverted);

    /// <summary>Unary productions that apply one after another, and the head of the last.</summary>
    private readonly record struct Chain(int Head, int[] Productions, float LogProb);
}
