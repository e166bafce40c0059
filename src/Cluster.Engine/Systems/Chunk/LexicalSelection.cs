namespace Cluster.Engine.Systems.Chunk;

/// <summary>
/// Chooses a sense for each word of a sentence, by Algorithm 2 of Chen and Chen (1995). It takes the pairs of source
/// words in order of their mutual information, since words that go together tell most about each other. Each pair gets
/// the two senses that go best together in the target language, and a word keeps the first sense that it gets.
/// </summary>
internal static class LexicalSelection
{
    /// <summary>Returns the index of each word's sense. A word that no pair decides gets its first.</summary>
    /// <param name="words">The key of each source word in the associations.</param>
    /// <param name="senses">For each word, the keys of its senses, commonest first.</param>
    /// <param name="associations">The mutual information in both languages.</param>
    public static int[] Select(ulong[] words, ulong[][] senses, Associations associations)
    {
        int?[] chosen = new int?[words.Length];
        IEnumerable<int> SensesLeft(int word) =>
            chosen[word] is int sense ? [sense] : Enumerable.Range(0, senses[word].Length);

        foreach ((int first, int second, _) in AssociatedWords(words, associations))
        {
            Pair best = default;
            foreach (int one in SensesLeft(first))
            {
                foreach (int other in SensesLeft(second))
                {
                    float information = associations.Between(senses[first][one], senses[second][other], isTarget: true);
                    if (information > best.Information)
                    {
                        best = new Pair(one, other, information);
                    }
                }
            }

            if (best.Information > 0)
            {
                chosen[first] = best.First;
                chosen[second] = best.Second;
            }
        }

        return Array.ConvertAll(chosen, sense => sense ?? 0);
    }

    /// <summary>The pairs of positions whose words go together, with the most strongly associated first.</summary>
    private static IEnumerable<Pair> AssociatedWords(ulong[] words, Associations associations)
    {
        List<Pair> pairs = [];
        for (int first = 0; first < words.Length; first++)
        {
            for (int second = first + 1; second < words.Length; second++)
            {
                float information = associations.Between(words[first], words[second], isTarget: false);
                if (information > 0)
                {
                    pairs.Add(new Pair(first, second, information));
                }
            }
        }

        return pairs.OrderByDescending(pair => pair.Information);
    }

    /// <summary>The indexes of two words, or of a sense of each, and their mutual information.</summary>
    private readonly record struct Pair(int First, int Second, float Information);
}
