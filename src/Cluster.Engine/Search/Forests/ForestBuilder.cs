using Cluster.Engine.Models.Lexicons;

namespace Cluster.Engine.Search.Forests;

/// <summary>
/// Puts uses of rules into a <see cref="Forest"/>. A rule may have any number of outputs, but an edge has at most two
/// nodes, so rules are binarised. The outputs are joined from the left by edges that score nothing, and the last edge
/// stands for the use and carries its score. The nodes for words and for the beginnings of rules are made once a
/// sentence, and shared by all the rules that have them.
/// </summary>
internal sealed class ForestBuilder(Forest forest, RuleMaker rules)
{
    /// <summary>
    /// The <see cref="ForestEdge.Rule"/> of an edge that stands for no use, and only holds or joins its parts.
    /// </summary>
    public const int Join = -1;

    private readonly Dictionary<ulong, int> _nodeOfWords = [];
    private readonly Dictionary<NodePair, int> _nodeOfPair = [];
    private readonly List<PendingEdge> _pending = [];
    private float _margin;

    /// <summary>The uses in the forest, indexed by the <see cref="ForestEdge.Rule"/> of their edges.</summary>
    public List<RuleUse> Uses { get; } = [];

    /// <summary>
    /// Starts a sentence, in which uses more than <paramref name="margin"/> behind the best are pruned.
    /// </summary>
    public void Start(float margin)
    {
        _margin = margin;
        forest.Clear(margin);
        _nodeOfWords.Clear();
        _nodeOfPair.Clear();
        Uses.Clear();
    }

    /// <summary>The score of a node's best derivation, in which the language model sees each leaf alone.</summary>
    public float Inside(int node) => forest.Nodes[node].Inside;

    /// <summary>
    /// Whether something with this estimate is so far behind the best of its node that it would be pruned.
    /// </summary>
    public bool IsPruned(float estimate, float best) => estimate < best - _margin;

    /// <summary>
    /// The inside score that a use would have, with the best derivation of each node that fills a slot.
    /// </summary>
    public float Estimate(RuleUse use)
    {
        float estimate = use.Rule.Estimate + OwnScore(use);
        foreach (RuleOutput output in use.Rule.Outputs)
        {
            if (!output.IsWords)
            {
                estimate += Inside(use.Places[output.Slot]);
            }
        }

        return estimate;
    }

    /// <summary>
    /// Makes a node for a run of source tokens, with an edge for each of the uses that is not pruned. Returns
    /// <see cref="Forest.None"/> if there are no uses.
    /// </summary>
    public int Add(int start, int end, List<RuleUse> uses)
    {
        if (uses.Count == 0)
        {
            return Forest.None;
        }

        // The forest needs a head to come after the nodes under it, so those are all made first.
        _pending.Clear();
        float best = uses.Max(Estimate);
        foreach (RuleUse use in uses)
        {
            if (!IsPruned(Estimate(use), best))
            {
                _pending.Add(Binarise(use));
            }
        }

        int head = forest.AddNode(start, end);
        foreach (PendingEdge edge in _pending)
        {
            AddEdge(head, edge);
        }

        return head;
    }

    private float OwnScore(RuleUse use) => use.PerUseValue * rules.Weights[RuleFeatures.PerUse];

    /// <summary>
    /// Makes the nodes that the last edge of a use needs. A rule that is only words needs none, and is a leaf.
    /// </summary>
    private PendingEdge Binarise(RuleUse use)
    {
        RuleOutput[] outputs = use.Rule.Outputs;
        if (outputs.Length == 1)
        {
            int only = outputs[0].IsWords ? Forest.None : NodeOf(outputs[0], use);
            return new PendingEdge(use, only, Forest.None);
        }

        int allButLast = NodeOf(outputs[0], use);
        for (int next = 1; next < outputs.Length - 1; next++)
        {
            allButLast = NodeOfPair(allButLast, NodeOf(outputs[next], use));
        }

        return new PendingEdge(use, allButLast, NodeOf(outputs[^1], use));
    }

    private void AddEdge(int head, PendingEdge edge)
    {
        RuleUse use = edge.Use;
        float score = use.Rule.Score + OwnScore(use);
        if (edge.First == Forest.None)
        {
            RuleOutput words = use.Rule.Outputs[0];
            forest.AddLeaf(head, words.Words, Uses.Count, score, words.Estimate);
        }
        else
        {
            forest.AddEdge(head, edge.First, edge.Second, Uses.Count, score);
        }

        Uses.Add(use);
    }

    private int NodeOf(RuleOutput output, RuleUse use)
    {
        if (!output.IsWords)
        {
            return use.Places[output.Slot];
        }

        ulong hash = PhraseHash.Of(output.Words);
        if (!_nodeOfWords.TryGetValue(hash, out int node))
        {
            node = forest.AddNode(0, 0);
            forest.AddLeaf(node, output.Words, Join, score: 0, output.Estimate);
            _nodeOfWords.Add(hash, node);
        }

        return node;
    }

    private int NodeOfPair(int first, int second)
    {
        var pair = new NodePair(first, second);
        if (!_nodeOfPair.TryGetValue(pair, out int node))
        {
            node = forest.AddNode(0, 0);
            forest.AddEdge(node, first, second, Join, score: 0);
            _nodeOfPair.Add(pair, node);
        }

        return node;
    }

    private readonly record struct NodePair(int First, int Second);

    /// <summary>The last edge of a use, while it waits for its head to be made.</summary>
    private readonly record struct PendingEdge(RuleUse Use, int First, int Second);
}
