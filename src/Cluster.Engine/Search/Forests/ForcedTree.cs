namespace Cluster.Engine.Search.Forests;

/// <summary>Finds the best derivation in a forest that spells a given translation. The language model scores them all alike, so it is left out.</summary>
internal static class ForcedTree
{
    public static Branch? Find(Forest forest, int root, int[] words)
    {
        // For each node, its best derivation of each run of the words that it can spell.
        var runs = new List<(int Start, int End, Branch Tree)>?[root + 1];
        for (int node = 0; node <= root; node++)
        {
            for (int index = forest.Nodes[node].FirstEdge; index != Forest.None; index = forest.Edges[index].Next)
            {
                ForestEdge edge = forest.Edges[index];
                for (int start = 0; edge.IsLeaf && start < words.Length; start++)
                {
                    if (words.AsSpan(start).StartsWith(forest.WordsOf(edge)))
                    {
                        Keep(runs[node] ??= [], start, start + edge.Length, new Branch(index, null, null, edge.Score));
                    }
                }

                foreach ((int start, int middle, Branch first) in edge.IsLeaf ? [] : runs[edge.First] ?? [])
                {
                    if (edge.Second == Forest.None)
                    {
                        Keep(
                            runs[node] ??= [],
                            start,
                            middle,
                            new Branch(index, first, null, edge.Score + first.Score)
                        );
                        continue;
                    }

                    foreach ((_, int end, Branch second) in runs[edge.Second]?.Where(run => run.Start == middle) ?? [])
                    {
                        Keep(
                            runs[node] ??= [],
                            start,
                            end,
                            new Branch(index, first, second, edge.Score + first.Score + second.Score)
                        );
                    }
                }
            }
        }

        return runs[root]?.Find(run => run.Start == 0 && run.End == words.Length).Tree;
    }

    private static void Keep(List<(int Start, int End, Branch Tree)> runs, int start, int end, Branch tree)
    {
        int known = runs.FindIndex(run => run.Start == start && run.End == end);
        if (known < 0)
        {
            runs.Add((start, end, tree));
        }
        else if (tree.Score > runs[known].Tree.Score)
        {
            runs[known] = (start, end, tree);
        }
    }
}
