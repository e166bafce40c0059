using System.Runtime.CompilerServices;
using Cluster.Engine.Primitives;
using Cluster.Engine.Search.Forests;
using Cluster.Engine.Systems.Grammatical.Grammars;

namespace Cluster.Engine.Search.Charts;

/// <summary>The node of the forest that a symbol has over some span.</summary>
internal readonly record struct ChartItem(int Symbol, int Node);

/// <summary>What a parse costs and how far it may go.</summary>
/// <param name="RuleWeight">For the log probabilities of rules.</param>
/// <param name="Inversion">The score of an inverted join.</param>
/// <param name="MostSkipped">The most source words in a row that may go untranslated.</param>
/// <param name="Widest">A wider span must start the sentence, and grows only by a straight join with a span that is no wider.</param>
/// <param name="Steps">The joins that may be tried before the parse is given up.</param>
internal readonly record struct ChartLimits(float RuleWeight, float Inversion, int MostSkipped, int Widest, int Steps);

/// <summary>
/// Parses a sentence with a transduction grammar into a <see cref="Forest"/>, taking spans from the narrowest up. Every gap of
/// skipped words comes before some leaf or ends the sentence, so leaves are widened over the gaps and joins need not look for them.
/// </summary>
internal sealed class ChartParser(ChartGrammar grammar, Forest forest)
{
    private readonly Arena<ChartItem> _items = new();
    private readonly Arena<Cell> _leaves = new();
    private readonly Arena<Cell> _cells = new();

    // By symbol: its node in the cell being made, in the cell to the right of a split, and when it is inserted.
    private readonly int[] _made = NoNodes(grammar);
    private readonly int[] _right = NoNodes(grammar);
    private readonly int[] _inserted = NoNodes(grammar);
    private Cell _unlifted;
    private int _length;

    /// <summary>After a parse, the items of the whole sentence that are not just other items lifted.</summary>
    public ReadOnlySpan<ChartItem> Unlifted => ItemsOf(_unlifted);

    /// <summary>Starts a sentence. The forest must have been cleared.</summary>
    public void Start(int length)
    {
        (_length, _items.Count, _unlifted) = (length, 0, default);
        _leaves.Reset(length * length).Clear();
        _cells.Reset(length * length).Clear();
    }

    /// <summary>The node to which to add a leaf. All the leaves of one span must come together.</summary>
    public int LeafNode(int start, int end, int symbol)
    {
        ref Cell cell = ref _leaves[Place(start, end)];
        foreach (ChartItem item in ItemsOf(cell))
        {
            if (item.Symbol == symbol)
            {
                return item.Node;
            }
        }

        cell = new Cell(_items.Count - cell.Count, cell.Count + 1);
        return (_items.Add() = new ChartItem(symbol, forest.AddNode(start, end))).Node;
    }

    /// <summary>The node to which to add the words of an insertable terminal. One that gets no node is never inserted.</summary>
    public int InsertedNode(int symbol) => _inserted[symbol] = forest.AddNode(0, 0);

    /// <summary>Returns the start symbol's node for the whole sentence, or <see cref="Forest.None"/>. Skipping a word adds its score, if that is finite.</summary>
    public int Parse(ReadOnlySpan<float> skipScores, ChartLimits limits)
    {
        int steps = 0;
        for (int width = 1; width <= _length; width++)
        {
            for (int start = 0; start <= (width > limits.Widest ? 0 : _length - width); start++)
            {
                int first = _items.Count;
                AddLeaves(start, start + width, skipScores, limits.MostSkipped);
                steps += AddJoins(start, start + width, limits);
                Cell cell = _unlifted = EndCell(first);
                foreach (ChartLift[][] layer in grammar.Layers)
                {
                    cell = Lift(cell, layer, start, start + width, limits.RuleWeight);
                }

                _cells[Place(start, start + width)] = cell;
                if (steps > limits.Steps)
                {
                    _unlifted = default;
                    return Forest.None;
                }
            }
        }

        foreach (ChartItem item in ItemsOf(_cells[Place(0, _length)]))
        {
            if (item.Symbol == Grammar.Start)
            {
                return item.Node;
            }
        }

        return Forest.None;
    }

    private static int[] NoNodes(ChartGrammar grammar) => [.. grammar.Joins.Select(_ => Forest.None)];

    private int Place(int start, int end) => (start * _length) + end - 1;

    private Span<ChartItem> ItemsOf(Cell cell) => _items.Items.Slice(cell.First, cell.Count);

    private void AddLeaves(int start, int end, ReadOnlySpan<float> skipScores, int mostSkipped)
    {
        float before = 0;
        for (
            int from = start;
            from < end && from - start <= mostSkipped && float.IsFinite(before);
            before += skipScores[from++]
        )
        {
            float after = 0;
            for (
                int to = end;
                to > from && end - to <= (end == _length ? mostSkipped : 0) && float.IsFinite(after);
                after += skipScores[--to]
            )
            {
                foreach (ChartItem leaf in ItemsOf(_leaves[Place(from, to)]))
                {
                    forest.AddEdge(
                        NodeOf(leaf.Symbol, start, end),
                        leaf.Node,
                        Forest.None,
                        ChartGrammar.NoRule,
                        before + after
                    );
                }
            }
        }
    }

    private int AddJoins(int start, int end, ChartLimits limits)
    {
        int steps = 0;
        bool wide = end - start > limits.Widest;
        for (int middle = wide ? end - limits.Widest : start + 1; middle < end; middle++)
        {
            Span<ChartItem> right = ItemsOf(_cells[Place(middle, end)]);
            foreach (ChartItem item in right)
            {
                _right[item.Symbol] = item.Node;
            }

            foreach (ChartItem left in right.IsEmpty ? [] : ItemsOf(_cells[Place(start, middle)]))
            {
                steps += grammar.Joins[left.Symbol].Length;
                foreach (ref readonly ChartJoin join in grammar.Joins[left.Symbol].AsSpan())
                {
                    if (_right[join.Next] is var next and not Forest.None && !(wide && join.Inverted))
                    {
                        float score = (limits.RuleWeight * join.LogProb) + (join.Inverted ? limits.Inversion : 0);
                        forest.AddEdge(
                            NodeOf(join.Head, start, end),
                            join.Inverted ? next : left.Node,
                            join.Inverted ? left.Node : next,
                            join.Rule,
                            score
                        );
                    }
                }
            }

            foreach (ChartItem item in right)
            {
                _right[item.Symbol] = Forest.None;
            }
        }

        return steps;
    }

    /// <summary>A new cell with the items of this one and what they lift to. Its new nodes use only the old, so the forest has no cycle.</summary>
    private Cell Lift(Cell cell, ChartLift[][] layer, int start, int end, float ruleWeight)
    {
        int first = _items.Count;
        foreach (ChartItem item in ItemsOf(cell))
        {
            foreach (ChartLift lift in layer[item.Symbol])
            {
                int inserted = lift.Inserted == ChartLift.Nothing ? Forest.None : _inserted[lift.Inserted];
                if (lift.Inserted == ChartLift.Nothing || inserted != Forest.None)
                {
                    forest.AddEdge(
                        NodeOf(lift.Head, start, end),
                        lift.Before ? inserted : item.Node,
                        lift.Before ? item.Node : inserted,
                        lift.Rule,
                        ruleWeight * lift.LogProb
                    );
                }
            }
        }

        if (_items.Count == first)
        {
            return cell;
        }

        foreach (ChartItem item in ItemsOf(cell))
        {
            if (_made[item.Symbol] == Forest.None)
            {
                _items.Add() = item;
            }
            else
            {
                forest.AddEdge(_made[item.Symbol], item.Node, Forest.None, ChartGrammar.NoRule, 0);
            }
        }

        return EndCell(first);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int NodeOf(int symbol, int start, int end)
    {
        if (_made[symbol] == Forest.None)
        {
            _items.Add() = new ChartItem(symbol, _made[symbol] = forest.AddNode(start, end));
        }

        return _made[symbol];
    }

    private Cell EndCell(int first)
    {
        foreach (ChartItem item in _items.Items[first..])
        {
            _made[item.Symbol] = Forest.None;
        }

        return new Cell(first, _items.Count - first);
    }

    private readonly record struct Cell(int First, int Count);
}
