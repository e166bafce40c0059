using Cluster.Engine.Search.Charts;

namespace Cluster.Engine.Systems.Grammatical.Grammars;

/// <summary>
/// Turns a target grammar into a <see cref="ChartGrammar"/>. A long rule is joined from the left through dotted symbols,
/// which rules that start alike share. A mirrored rule gets a second series of them, so it is wholly straight or wholly inverted.
/// </summary>
internal sealed class GrammarCompiler
{
    private readonly Grammar _grammar;
    private readonly List<ChartRule> _rules = [new([], [], 0)];
    private readonly List<(int Symbol, ChartJoin Join)> _joins = [];
    private readonly List<(int Symbol, ChartLift Lift)> _insertions = [];
    private readonly Dictionary<(int Done, int Next, bool Inverted), int> _dotted = [];

    private GrammarCompiler(Grammar grammar) => _grammar = grammar;

    /// <summary>For parsing the source: with mirrored rules, and terminals that may have no source.</summary>
    public static ChartGrammar Channel(Grammar grammar) => new GrammarCompiler(grammar).Compile(channel: true);

    /// <summary>For parsing target text.</summary>
    public static ChartGrammar Plain(Grammar grammar) => new GrammarCompiler(grammar).Compile(channel: false);

    private int SymbolCount => _grammar.Symbols.Length + _dotted.Count;

    private ChartGrammar Compile(bool channel)
    {
        foreach ((int index, Production rule) in _grammar.Productions.Index().Where(rule => rule.Item.Body.Length > 1))
        {
            int completed = AddRule([index]);
            Binarize(rule, completed, inverted: false);
            if (channel && rule.Mirrored)
            {
                Binarize(rule, completed, inverted: true);
            }
        }

        ILookup<int, int> unary = Enumerable
            .Range(0, _grammar.Productions.Length)
            .Where(index => _grammar.Productions[index].Body.Length == 1)
            .ToLookup(index => _grammar.Productions[index].Body[0]);
        ChartLift[][] chains = [.. Enumerable.Range(0, SymbolCount).Select(symbol => Chains(symbol, unary))];
        ChartLift[][] insertions = BySymbol(_insertions.Distinct());

        // Two rounds allow a terminal on each side, as for brackets, and keep a rule such as NP -> NP "," from looping.
        ChartLift[][][] layers =
            channel && _insertions.Count > 0 ? [chains, insertions, chains, insertions, chains] : [chains];
        return new ChartGrammar(BySymbol(_joins), layers, [.. _rules]);
    }

    private T[][] BySymbol<T>(IEnumerable<(int Symbol, T Item)> items)
    {
        ILookup<int, T> lookup = items.ToLookup(item => item.Symbol, item => item.Item);
        return [.. Enumerable.Range(0, SymbolCount).Select(symbol => lookup[symbol].ToArray())];
    }

    private int AddRule(int[] productions)
    {
        Production[] rules = Array.ConvertAll(productions, index => _grammar.Productions[index]);
        _rules.Add(
            new ChartRule(
                productions,
                [.. rules.Select(rule => _grammar.Symbols[rule.Head].Name)],
                rules.Sum(rule => rule.LogProb)
            )
        );
        return _rules.Count - 1;
    }

    private void Binarize(Production rule, int completed, bool inverted)
    {
        int done = rule.Body[0];
        foreach (int next in rule.Body.AsSpan(1..^1))
        {
            if (_dotted.TryAdd((done, next, inverted), SymbolCount))
            {
                AddJoin(done, next, SymbolCount - 1, inverted, ChartGrammar.NoRule);
            }

            done = _dotted[(done, next, inverted)];
        }

        AddJoin(done, rule.Body[^1], rule.Head, inverted, completed);
    }

    private void AddJoin(int first, int second, int head, bool inverted, int rule)
    {
        float logProb = _rules[rule].LogProb;
        _joins.Add(
            (inverted ? second : first, new ChartJoin(inverted ? first : second, head, inverted, rule, logProb))
        );
        foreach (
            (int terminal, int other, bool before) in (ReadOnlySpan<(int, int, bool)>)
                [(first, second, true), (second, first, false)]
        )
        {
            if (terminal < _grammar.Symbols.Length && _grammar.Symbols[terminal].IsTerminal)
            {
                _insertions.Add((other, new ChartLift(head, rule, logProb, terminal, before)));
            }
        }
    }

    /// <summary>The likeliest chain of unary rules to each symbol that one can reach. Others spell the same words, so cycles do no harm.</summary>
    private ChartLift[] Chains(int symbol, ILookup<int, int> unary)
    {
        var lifts = new List<ChartLift>();
        var reached = new HashSet<int>();
        var agenda = new PriorityQueue<(int Head, int[] Chain), (float Cost, int Last)>([((symbol, []), (0, 0))]);
        while (agenda.TryDequeue(out (int Head, int[] Chain) next, out (float Cost, int Last) priority))
        {
            if (!reached.Add(next.Head))
            {
                continue;
            }

            if (next.Head != symbol)
            {
                lifts.Add(new ChartLift(next.Head, AddRule(next.Chain), _rules[^1].LogProb));
            }

            foreach (int index in unary[next.Head])
            {
                agenda.Enqueue(
                    (_grammar.Productions[index].Head, [.. next.Chain, index]),
                    (priority.Cost - _grammar.Productions[index].LogProb, index)
                );
            }
        }

        return [.. lifts];
    }
}
