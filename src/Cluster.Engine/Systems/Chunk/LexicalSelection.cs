namespace Cluster.Engine.Systems.Chunk;

/// <summary>The paper's Algorithm 2: the source words that tell most about each other fix their senses first, as the target pair that goes best together.</summary>
internal static class LexicalSelection
{
    /// <summary>The index of each word's sense. <paramref name="senses"/> are commonest first, and a word that nothing decides gets its first.</summary>
    public static int[] Select(ulong[] words, ulong[][] senses, Associations associations)
    {
        int?[] chosen = new int?[words.Length];
        var pairs = Enumerable
            .Range(0, words.Length)
            .SelectMany(i =>
                Enumerable
                    .Range(i + 1, words.Length - i - 1)
                    .Select(j => (I: i, J: j, Information: associations.Between(words[i], words[j], isTarget: false)))
            );
        foreach (
            (int i, int j, _) in pairs.Where(pair => pair.Information > 0).OrderByDescending(pair => pair.Information)
        )
        {
            IEnumerable<int> Open(int word) =>
                chosen[word] is int sense ? [sense] : Enumerable.Range(0, senses[word].Length);
            (int First, int Second, float Information) best = Open(i)
                .SelectMany(p =>
                    Open(j).Select(q => (p, q, associations.Between(senses[i][p], senses[j][q], isTarget: true)))
                )
                .DefaultIfEmpty()
                .MaxBy(pair => pair.Item3);
            (chosen[i], chosen[j]) = best.Information > 0 ? (best.First, best.Second) : (chosen[i], chosen[j]);
        }

        return Array.ConvertAll(chosen, sense => sense ?? 0);
    }
}
