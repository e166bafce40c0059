namespace Cluster.Engine.Search.Forests;

/// <summary>
/// Puts uses of rules into the forest, whose edges are binary. A rule's outputs are joined from the left, and the last edge
/// carries its score. What many rules share, their words and their beginnings, is made once a sentence.
/// </summary>
internal sealed class ForestBuilder(Forest forest, RuleMaker rules)
{
    /// <summary>In place of a use on an edge that only joins.</summary>
    public const int Join = -1;

    private readonly Dictionary<ulong, int> _leaves = [];
    private readonly Dictionary<(int, int), int> _joins = [];
    private readonly List<(Use Use, int First, int Second)> _edges = [];
    private float _margin;

    /// <summary>By the <see cref="ForestEdge.Rule"/> of their edges.</summary>
    public List<Use> Uses { get; } = [];

    public void Start(float margin)
    {
        forest.Clear(_margin = margin);
        _leaves.Clear();
        _joins.Clear();
        Uses.Clear();
    }

    public float Inside(int node) => forest.Nodes[node].Inside;

    /// <summary>Whether something with this estimate is too far behind the best of its node.</summary>
    public bool Lags(float estimate, float best) => estimate < best - _margin;

    public float Estimate(Use use)
    {
        float estimate = use.Rule.Estimate + (use.Own * rules.Weights[RuleFeatures.Own]);
        foreach (Output output in use.Rule.Outputs)
        {
            estimate += output.Slot < 0 ? 0 : Inside(use.Places[output.Slot]);
        }

        return estimate;
    }

    /// <summary>Makes the node of some uses, or returns <see cref="Forest.None"/> if there are none.</summary>
    public int Add(int start, int end, List<Use> uses)
    {
        if (uses.Count == 0)
        {
            return Forest.None;
        }

        _edges.Clear();
        float best = uses.Max(Estimate);
        foreach (Use use in uses.Where(use => !Lags(Estimate(use), best)))
        {
            Output[] outputs = use.Rule.Outputs;
            int first = outputs is [{ Slot: < 0 }] ? Forest.None : NodeOf(outputs[0], use);
            for (int next = 1; next < outputs.Length - 1; next++)
            {
                first = Joined(first, NodeOf(outputs[next], use));
            }

            _edges.Add((use, first, outputs.Length > 1 ? NodeOf(outputs[^1], use) : Forest.None));
        }

        int head = forest.AddNode(start, end);
        foreach ((Use use, int first, int second) in _edges)
        {
            float score = use.Rule.Score + (use.Own * rules.Weights[RuleFeatures.Own]);
            if (first == Forest.None)
            {
                forest.AddLeaf(head, use.Rule.Outputs[0].Words, Uses.Count, score, use.Rule.Outputs[0].Estimate);
            }
            else
            {
                forest.AddEdge(head, first, second, Uses.Count, score);
            }

            Uses.Add(use);
        }

        return head;
    }

    private int NodeOf(Output output, Use use)
    {
        if (output.Slot >= 0)
        {
            return use.Places[output.Slot];
        }

        ulong words = Models.Lexicons.PhraseHash.Of(output.Words);
        if (!_leaves.TryGetValue(words, out int node))
        {
            forest.AddLeaf(_leaves[words] = node = forest.AddNode(0, 0), output.Words, Join, 0, output.Estimate);
        }

        return node;
    }

    private int Joined(int first, int second)
    {
        if (!_joins.TryGetValue((first, second), out int node))
        {
            forest.AddEdge(_joins[(first, second)] = node = forest.AddNode(0, 0), first, second, Join, 0);
        }

        return node;
    }
}
