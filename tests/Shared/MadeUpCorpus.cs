namespace Cluster.Testing;

/// <summary>
/// Seeded parallel text in two made-up languages. Word <c>sN</c> means <c>tN</c>, a word whose number is a multiple of
/// five swaps with the word after it, and now and then a word is translated as <c>uN</c>, which leaves tuning something to do.
/// </summary>
internal static class MadeUpCorpus
{
    public static (string[] Source, string[] Target) Make(int pairs, int seed, int vocabulary = 60)
    {
        var random = new Random(seed);
        (string[] source, string[] target) = (new string[pairs], new string[pairs]);
        for (int pair = 0; pair < pairs; pair++)
        {
            int[] words =
            [
                .. Enumerable
                    .Range(0, random.Next(3, 12))
                    .Select(_ => (int)(vocabulary * Math.Pow(random.NextDouble(), 1.5))),
            ];
            source[pair] = string.Join(' ', words.Select(word => $"s{word}"));
            for (int i = 0; i + 1 < words.Length; i++)
            {
                if (words[i] % 5 == 0)
                {
                    (words[i], words[i + 1]) = (words[i + 1], words[i++]);
                }
            }

            target[pair] = string.Join(' ', words.Select(word => random.Next(8) == 0 ? $"u{word}" : $"t{word}"));
        }

        return (source, target);
    }
}
