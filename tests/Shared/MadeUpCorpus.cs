namespace Cluster.Testing;

/// <summary>
/// Seeded parallel text in two made-up languages. Word <c>sN</c> means <c>tN</c>, and a word whose number is a multiple
/// of five swaps with the word after it. Now and then a word is translated as <c>uN</c>, which leaves tuning something
/// to do.
/// </summary>
internal sealed record MadeUpCorpus(string[] Source, string[] Target)
{
    private const int FewestWords = 3;
    private const int MostWords = 11;
    private const int SwappingMultiple = 5;
    private const int WordsPerOddTranslation = 8;

    // Raising a uniform number to this power makes words with small numbers the commonest.
    private const double FrequencySkew = 1.5;

    public static MadeUpCorpus Make(int pairs, int seed, int vocabulary = 60)
    {
        var random = new Random(seed);
        var corpus = new MadeUpCorpus(new string[pairs], new string[pairs]);
        for (int pair = 0; pair < pairs; pair++)
        {
            int[] words = new int[random.Next(FewestWords, MostWords + 1)];
            for (int position = 0; position < words.Length; position++)
            {
                words[position] = (int)(vocabulary * Math.Pow(random.NextDouble(), FrequencySkew));
            }

            corpus.Source[pair] = string.Join(' ', words.Select(word => $"s{word}"));
            PutInTargetOrder(words);
            corpus.Target[pair] = string.Join(' ', words.Select(word => TranslateWord(word, random)));
        }

        return corpus;
    }

    private static void PutInTargetOrder(int[] words)
    {
        int position = 0;
        while (position + 1 < words.Length)
        {
            if (words[position] % SwappingMultiple == 0)
            {
                (words[position], words[position + 1]) = (words[position + 1], words[position]);
                position++;
            }

            position++;
        }
    }

    private static string TranslateWord(int word, Random random) =>
        random.Next(WordsPerOddTranslation) == 0 ? $"u{word}" : $"t{word}";
}
