namespace Cluster.Engine.Evaluation;

/// <summary>
/// Chen and Chen's (1995) two measures of word order, each as a mean over sentences. Lower is better. The difference of
/// word order is the mean distance of a word from its right place. The key strokes are the fewest words that must move
/// to restore the right order.
/// <para>
/// The paper had people put the words in order, and here the reference stands for that. Only words that both the output
/// and the reference have are counted, so the choice of words does not matter.
/// </para>
/// </summary>
internal sealed class WordOrder : Metric
{
    /// <summary>The name of the difference of word order.</summary>
    public const string DifferenceName = "dwo";

    public const string KeyStrokesName = "keystrokes";

    // The statistics. A sentence has a score only if it shares a word with a reference.
    private const int SumOfScores = 0;
    private const int ScoredSentences = 1;
    private const int SentencesBelowOne = 2;
    private const int AllSentences = 3;

    private readonly ScoreTokenizer _tokenizer;
    private readonly ulong[][][] _referencesOfLine;

    public WordOrder(string name, IReadOnlyList<IReadOnlyList<string>> references, MetricOptions options)
        : base(name, references, options.Lowercase, $"tok:{options.Tokenize}", statisticCount: 4)
    {
        _tokenizer = new ScoreTokenizer(options);
        _referencesOfLine = ByLine(references, _tokenizer.Tokenize);
    }

    /// <summary>The share of all sentences that score under 1. One with no word of its reference does not.</summary>
    public static double ShareBelowOne(ReadOnlySpan<double> statistics) =>
        statistics[AllSentences] == 0 ? 0 : statistics[SentencesBelowOne] / statistics[AllSentences];

    public override void Collect(int line, string hypothesis, Span<double> statistics)
    {
        ulong[] words = _tokenizer.Tokenize(hypothesis);
        double? best = _referencesOfLine[line].Min(reference => ScoreSentence(words, reference));
        statistics[SumOfScores] = best ?? 0;
        statistics[ScoredSentences] = best is null ? 0 : 1;
        statistics[SentencesBelowOne] = best < 1 ? 1 : 0;
        statistics[AllSentences] = 1;
    }

    public override double Score(ReadOnlySpan<double> statistics) =>
        statistics[ScoredSentences] == 0 ? 0 : statistics[SumOfScores] / statistics[ScoredSentences];

    /// <summary>
    /// For each word of the hypothesis that the reference has too, its rank among such words in the reference. A
    /// repeated word is matched in order.
    /// </summary>
    private static int[] RanksInReference(ulong[] words, ulong[] reference)
    {
        List<int> places = [];
        bool[] isMatched = new bool[reference.Length];
        ILookup<ulong, int> placesOfWord = Enumerable.Range(0, reference.Length).ToLookup(place => reference[place]);
        foreach (ulong word in words)
        {
            int place = placesOfWord[word].FirstOrDefault(candidate => !isMatched[candidate], defaultValue: -1);
            if (place >= 0)
            {
                isMatched[place] = true;
                places.Add(place);
            }
        }

        int[] sortedPlaces = [.. places.Order()];
        return [.. places.Select(place => Array.BinarySearch(sortedPlaces, place))];
    }

    /// <summary>The length of the longest increasing subsequence, which is the words that need not move.</summary>
    private static int LongestIncreasingLength(int[] ranks)
    {
        // Patience sorting: entry i is the smallest rank that ends an increasing subsequence of length i + 1.
        List<int> smallestEnds = [];
        foreach (int rank in ranks)
        {
            // No rank is repeated, so the search always fails, and gives the complement of the rank's place.
            int place = ~smallestEnds.BinarySearch(rank);
            if (place < smallestEnds.Count)
            {
                smallestEnds[place] = rank;
            }
            else
            {
                smallestEnds.Add(rank);
            }
        }

        return smallestEnds.Count;
    }

    /// <summary>A sentence's score against one reference, or null if they share no word.</summary>
    private double? ScoreSentence(ulong[] words, ulong[] reference)
    {
        int[] ranks = RanksInReference(words, reference);
        if (ranks.Length == 0)
        {
            return null;
        }

        if (Name == DifferenceName)
        {
            return ranks.Select((rightRank, rank) => Math.Abs(rightRank - rank)).Average();
        }

        return ranks.Length - LongestIncreasingLength(ranks);
    }
}
