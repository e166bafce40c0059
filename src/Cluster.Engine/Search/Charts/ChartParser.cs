using System.Runtime.CompilerServices;
using Cluster.Engine.Primitives;
using Cluster.Engine.Search.Forests;

namespace Cluster.Engine.Search.Charts;

/// <summary>
/// Parses a source sentence with a transduction grammar, and leaves all its translations in a <see cref="Forest"/>.
/// <para>
/// This is the CKY algorithm, as in Wu and Wong (1998). The chart has a cell for each span, with an item for each
/// symbol that the span can have. Cells are filled from the narrowest up: first with the leaves that the caller gave,
/// then by binary rules over each split of the span, and last by unary rules.
/// </para>
/// <para>
/// Source words may be skipped. Every run of skipped words either comes before some leaf or ends the sentence, so
/// leaves are widened over such runs, and binary rules need to join only spans that touch.
/// </para>
/// </summary>
/// <remarks>For each sentence, call <see cref="Start"/>, add the leaves, and call <see cref="Parse"/>.</remarks>
internal sealed class ChartParser(ChartGrammar grammar, Forest forest)
{
    // The items of all cells. Those of one cell lie together.
    private readonly Arena<ChartItem> _items = new();

    // Both are indexed by IndexOf(start, end).
    private readonly Arena<Cell> _leaves = new();
    private readonly Arena<Cell> _cells = new();

    // These give a node, or Forest.None, for each symbol: in the cell that is being filled, in the cell to the right of
    // the current split, and when the symbol is an inserted terminal.
    private readonly int[] _currentNodes = NoNodes(grammar);
    private readonly int[] _rightNodes = NoNodes(grammar);
    private readonly int[] _insertedNodes = NoNodes(grammar);

    private Cell _lastCellBeforeUnaryRules;
    private int _length;

    /// <summary>
    /// After a parse, the items that the whole sentence had before unary rules were applied to it. There are none if
    /// the parse was given up.
    /// </summary>
    public ReadOnlySpan<ChartItem> ItemsBeforeUnaryRules => ItemsOf(_lastCellBeforeUnaryRules);

    /// <summary>Starts a sentence. The forest must have been cleared.</summary>
    public void Start(int length)
    {
        _length = length;
        _items.Count = 0;
        _lastCellBeforeUnaryRules = default;
        _leaves.Reset(length * length).Clear();
        _cells.Reset(length * length).Clear();
    }

    /// <summary>
    /// The node to which the caller should add a leaf that has this span and symbol. All the leaves of one span must be
    /// added before any of another.
    /// </summary>
    public int LeafNode(int start, int end, int symbol)
    {
        ref Cell cell = ref _leaves[IndexOf(start, end)];
        foreach (ChartItem item in ItemsOf(cell))
        {
            if (item.Symbol == symbol)
            {
                return item.Node;
            }
        }

        // The span's earlier items are the last in the arena, so the new one extends them.
        cell = new Cell(_items.Count - cell.Count, cell.Count + 1);
        int node = forest.AddNode(start, end);
        _items.Add() = new ChartItem(symbol, node);
        return node;
    }

    /// <summary>
    /// Makes the node to which the caller should add the words of an insertable terminal. A terminal that gets no node
    /// is never inserted.
    /// </summary>
    public int InsertedNode(int symbol)
    {
        _insertedNodes[symbol] = forest.AddNode(0, 0);
        return _insertedNodes[symbol];
    }

    /// <summary>
    /// Returns the start symbol's node for the whole sentence, or <see cref="Forest.None"/> if it has none.
    /// </summary>
    /// <param name="skipScores">
    /// What skipping each word adds. A word whose score is not finite cannot be skipped.
    /// </param>
    /// <param name="limits">The weights and limits of this parse.</param>
    public int Parse(ReadOnlySpan<float> skipScores, ChartLimits limits)
    {
        int steps = 0;
        for (int width = 1; width <= _length; width++)
        {
            int lastStart = width > limits.Widest ? 0 : _length - width;
            for (int start = 0; start <= lastStart; start++)
            {
                steps += FillCell(start, start + width, skipScores, limits);
                if (steps > limits.MostSteps)
                {
                    _lastCellBeforeUnaryRules = default;
                    return Forest.None;
                }
            }
        }

        foreach (ChartItem item in ItemsOf(_cells[IndexOf(0, _length)]))
        {
            if (item.Symbol == ChartGrammar.Start)
            {
                return item.Node;
            }
        }

        return Forest.None;
    }

    private static int[] NoNodes(ChartGrammar grammar) => [.. Enumerable.Repeat(Forest.None, grammar.SymbolCount)];

    private int IndexOf(int start, int end) => (start * _length) + end - 1;

    private Span<ChartItem> ItemsOf(Cell cell) => _items.Items.Slice(cell.FirstItem, cell.Count);

    /// <summary>Returns the number of binary rules that it tried.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int FillCell(int start, int end, ReadOnlySpan<float> skipScores, in ChartLimits limits)
    {
        int firstItem = _items.Count;
        AddLeaves(start, end, skipScores, limits.MostSkipped);
        int steps = ApplyBinaryRules(start, end, limits);
        Cell cell = CloseCell(firstItem);
        _lastCellBeforeUnaryRules = cell;
        foreach (UnaryRule[][] layer in grammar.UnaryLayers)
        {
            cell = ApplyUnaryRules(cell, layer, start, end, limits.RuleWeight);
        }

        _cells[IndexOf(start, end)] = cell;
        return steps;
    }

    /// <summary>
    /// Adds the leaves that fill the span when words before them are skipped, or words that end the sentence.
    /// </summary>
    private void AddLeaves(int start, int end, ReadOnlySpan<float> skipScores, int mostSkipped)
    {
        int latestStart = Math.Min(end - 1, start + mostSkipped);
        int mostSkippedAfter = end == _length ? mostSkipped : 0;
        float scoreBefore = 0;
        for (int leafStart = start; leafStart <= latestStart && float.IsFinite(scoreBefore); leafStart++)
        {
            int earliestEnd = Math.Max(leafStart + 1, end - mostSkippedAfter);
            float scoreAfter = 0;
            for (int leafEnd = end; leafEnd >= earliestEnd && float.IsFinite(scoreAfter); leafEnd--)
            {
                foreach (ChartItem leaf in ItemsOf(_leaves[IndexOf(leafStart, leafEnd)]))
                {
                    int head = CurrentNode(leaf.Symbol, start, end);
                    forest.AddEdge(head, leaf.Node, Forest.None, ChartGrammar.NoCompletion, scoreBefore + scoreAfter);
                }

                scoreAfter += skipScores[leafEnd - 1];
            }

            scoreBefore += skipScores[leafStart];
        }
    }

    /// <summary>Joins the two sides of each split of the span, and returns the number of rules that it tried.</summary>
    private int ApplyBinaryRules(int start, int end, ChartLimits limits)
    {
        int steps = 0;
        bool mayInvert = end - start <= limits.Widest;
        int firstMiddle = mayInvert ? start + 1 : end - limits.Widest;
        for (int middle = firstMiddle; middle < end; middle++)
        {
            Span<ChartItem> rightItems = ItemsOf(_cells[IndexOf(middle, end)]);
            if (rightItems.IsEmpty)
            {
                continue;
            }

            foreach (ChartItem right in rightItems)
            {
                _rightNodes[right.Symbol] = right.Node;
            }

            foreach (ChartItem left in ItemsOf(_cells[IndexOf(start, middle)]))
            {
                BinaryRule[] rules = grammar.BinaryRules[left.Symbol];
                steps += rules.Length;
                foreach (ref readonly BinaryRule rule in rules.AsSpan())
                {
                    int rightNode = _rightNodes[rule.Right];
                    if (rightNode != Forest.None && (mayInvert || !rule.Inverted))
                    {
                        Join(CurrentNode(rule.Head, start, end), left.Node, rightNode, rule, limits);
                    }
                }
            }

            foreach (ChartItem right in rightItems)
            {
                _rightNodes[right.Symbol] = Forest.None;
            }
        }

        return steps;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Join(int head, int left, int right, in BinaryRule rule, in ChartLimits limits)
    {
        // An edge of the forest has its nodes in target order.
        int first = rule.Inverted ? right : left;
        int second = rule.Inverted ? left : right;
        float orderScore = rule.Inverted ? limits.InversionScore : 0;
        forest.AddEdge(head, first, second, rule.Completion, (limits.RuleWeight * rule.LogProb) + orderScore);
    }

    /// <summary>
    /// Returns a cell with the items of this one and those that one layer of rules makes of them. The rules make new
    /// nodes that use only the old ones, so the forest gets no cycle.
    /// </summary>
    private Cell ApplyUnaryRules(Cell cell, UnaryRule[][] layer, int start, int end, float ruleWeight)
    {
        int firstItem = _items.Count;
        foreach (ChartItem item in ItemsOf(cell))
        {
            foreach (UnaryRule rule in layer[item.Symbol])
            {
                int inserted = rule.Inserts ? _insertedNodes[rule.Inserted] : Forest.None;
                if (rule.Inserts && inserted == Forest.None)
                {
                    continue;
                }

                int head = CurrentNode(rule.Head, start, end);
                int first = rule.InsertsBefore ? inserted : item.Node;
                int second = rule.InsertsBefore ? item.Node : inserted;
                forest.AddEdge(head, first, second, rule.Completion, ruleWeight * rule.LogProb);
            }
        }

        if (_items.Count == firstItem)
        {
            return cell;
        }

        CarryOver(cell);
        return CloseCell(firstItem);
    }

    /// <summary>
    /// Adds an older cell's items to the current one. Where a symbol is in both, the new node takes in the old.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void CarryOver(Cell older)
    {
        foreach (ChartItem item in ItemsOf(older))
        {
            int newNode = _currentNodes[item.Symbol];
            if (newNode == Forest.None)
            {
                _items.Add() = item;
            }
            else
            {
                forest.AddEdge(newNode, item.Node, Forest.None, ChartGrammar.NoCompletion, 0);
            }
        }
    }

    /// <summary>A symbol's node in the cell that is being filled. The first call for the symbol makes it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int CurrentNode(int symbol, int start, int end)
    {
        int node = _currentNodes[symbol];
        if (node == Forest.None)
        {
            node = forest.AddNode(start, end);
            _currentNodes[symbol] = node;
            _items.Add() = new ChartItem(symbol, node);
        }

        return node;
    }

    /// <summary>
    /// Returns the cell of the items from <paramref name="firstItem"/> on, and readies the parser for the next.
    /// </summary>
    private Cell CloseCell(int firstItem)
    {
        foreach (ChartItem item in _items.Items[firstItem..])
        {
            _currentNodes[item.Symbol] = Forest.None;
        }

        return new Cell(firstItem, _items.Count - firstItem);
    }

    private readonly record struct Cell(int FirstItem, int Count);
}
