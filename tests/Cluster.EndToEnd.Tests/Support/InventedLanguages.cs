namespace Cluster.EndToEnd.Tests.Support;

/// <summary>
/// Makes the seeded parallel text of <see cref="Workload"/>. The word <c>f12</c> has the translations <c>e12x0</c>,
/// <c>e12x1</c> and <c>e12x2</c>, and the word before it usually decides which. A word whose number is a multiple of
/// five moves behind the next word. So search and tuning both have something to decide.
/// </summary>
internal sealed class InventedLanguages(int seed)
{
    private const int FewestWords = 4;
    private const int MostWords = 15;
    private const int VocabularySize = 200;
    private const int TranslationsPerWord = 3;
    private const int WordsPerRandomTranslation = 5;
    private const int MovingMultiple = 5;

    // Adding this to a word's position sorts it between the next word and the one after that.
    private const double MoveDistance = 1.5;

    private readonly Random _random = new(seed);

    public TranslatedLines NextCorpus(int pairs)
    {
        int[][] sentences = new int[pairs][];
        for (int pair = 0; pair < pairs; pair++)
        {
            sentences[pair] = DrawSentence();
        }

        return new TranslatedLines([.. sentences.Select(SourceText)], [.. sentences.Select(DrawTranslation)]);
    }

    private static string SourceText(int[] words) => string.Join(' ', words.Select(word => $"f{word}"));

    private static double TargetPosition(int word, int position) =>
        word % MovingMultiple == 0 ? position + MoveDistance : position;

    private int[] DrawSentence()
    {
        int[] words = new int[_random.Next(FewestWords, MostWords + 1)];
        for (int position = 0; position < words.Length; position++)
        {
            // Drawing the upper bound too makes words with small numbers the commonest.
            int bound = 1 + _random.Next(VocabularySize);
            words[position] = _random.Next(bound);
        }

        return words;
    }

    private string DrawTranslation(int[] words)
    {
        string[] translated = new string[words.Length];
        for (int position = 0; position < words.Length; position++)
        {
            int previous = words[Math.Max(0, position - 1)];
            bool atRandom = _random.Next(WordsPerRandomTranslation) == 0;
            int variant = atRandom ? _random.Next(TranslationsPerWord) : previous % TranslationsPerWord;
            translated[position] = $"e{words[position]}x{variant}";
        }

        IEnumerable<int> order = Enumerable
            .Range(0, words.Length)
            .OrderBy(position => TargetPosition(words[position], position));
        return string.Join(' ', order.Select(position => translated[position]));
    }
}
