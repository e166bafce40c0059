namespace Cluster.Engine.Search.Forests;

/// <summary>
/// Forced decoding: finds the best derivation in a forest that spells a given translation. When <c>pattern</c> learns a
/// corrected sentence, this tells it whether its patterns can give the correction at all, and which of them do.
/// <para>
/// For each node, children first, it keeps the best derivation of every run of that translation which the node can
/// spell. Only leaves have words, and any other edge joins one or two nodes in target order, so runs need only be put
/// end to end. The language model gives all derivations of the same words one score, so it is left out.
/// </para>
/// </summary>
internal sealed class ForcedTree
{
    private readonly Forest _forest;
    private readonly int[] _words;

    // Most nodes spell no run of the words, and get no list.
    private readonly List<Match>?[] _matchesOfNode;

    private ForcedTree(Forest forest, int nodeCount, int[] words)
    {
        _forest = forest;
        _words = words;
        _matchesOfNode = new List<Match>?[nodeCount];
    }

    /// <summary>
    /// The best derivation of <paramref name="root"/> that has exactly these words, or null if none has.
    /// </summary>
    public static Branch? Find(Forest forest, int root, int[] words)
    {
        var search = new ForcedTree(forest, root + 1, words);
        for (int node = 0; node <= root; node++)
        {
            for (int edge = forest.Nodes[node].FirstEdge; edge != Forest.None; edge = forest.Edges[edge].Next)
            {
                if (forest.Edges[edge].IsLeaf)
                {
                    search.MatchLeaf(edge);
                }
                else
                {
                    search.MatchInnerEdge(edge);
                }
            }
        }

        List<Match> matches = search._matchesOfNode[root] ?? [];
        int whole = IndexOfRun(matches, 0, words.Length);
        return whole < 0 ? null : matches[whole].Tree;
    }

    private static int IndexOfRun(List<Match> matches, int start, int end) =>
        matches.FindIndex(match => match.Start == start && match.End == end);

    private void MatchLeaf(int index)
    {
        ForestEdge leaf = _forest.Edges[index];
        for (int start = 0; start < _words.Length; start++)
        {
            if (_words.AsSpan(start).StartsWith(_forest.WordsOf(leaf)))
            {
                var tree = new Branch(index, null, null, leaf.Score);
                KeepIfBest(leaf.Head, new Match(start, start + leaf.WordCount, tree));
            }
        }
    }

    private void MatchInnerEdge(int index)
    {
        ForestEdge edge = _forest.Edges[index];
        if (_matchesOfNode[edge.First] is not { } firstMatches)
        {
            return;
        }

        foreach (Match first in firstMatches)
        {
            float score = edge.Score + first.Tree.Score;
            if (edge.Second == Forest.None)
            {
                KeepIfBest(edge.Head, first with { Tree = new Branch(index, first.Tree, null, score) });
            }
            else if (_matchesOfNode[edge.Second] is { } secondMatches)
            {
                foreach (Match second in secondMatches.Where(second => second.Start == first.End))
                {
                    var tree = new Branch(index, first.Tree, second.Tree, score + second.Tree.Score);
                    KeepIfBest(edge.Head, new Match(first.Start, second.End, tree));
                }
            }
        }
    }

    private void KeepIfBest(int node, Match match)
    {
        List<Match> matches = _matchesOfNode[node] ?? [];
        _matchesOfNode[node] = matches;
        int rival = IndexOfRun(matches, match.Start, match.End);
        if (rival < 0)
        {
            matches.Add(match);
        }
        else if (match.Tree.Score > matches[rival].Tree.Score)
        {
            matches[rival] = match;
        }
    }

    /// <summary>A derivation that spells one run of the given words.</summary>
    private readonly record struct Match(int Start, int End, Branch Tree);
}
