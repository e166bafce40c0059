namespace Cluster.Engine.Evaluation;

/// <summary>
/// Chen and Chen's measures of word order, as means over sentences: the difference of word order, and the key strokes that
/// would restore it. The reference stands for the exact order. Only words that both have are counted, so word choice does not matter.
/// </summary>
internal sealed class WordOrder : Metric
{
    public const string Difference = "dwo";
    public const string KeyStrokes = "keystrokes";

    private readonly ScoreTokenizer _tokenizer;
    private readonly ulong[][][] _references;

    public WordOrder(string name, IReadOnlyList<IReadOnlyList<string>> references, MetricOptions options)
        : base(name, references, options.Lowercase, $"tok:{options.Tokenize}", statisticCount: 4)
    {
        _tokenizer = new ScoreTokenizer(options);
        _references = ByLine(references, _tokenizer.Tokenize);
    }

    /// <summary>The share of all sentences that score under 1. One with no word of its reference does not.</summary>
    public static double BelowOne(ReadOnlySpan<double> statistics) =>
        statistics[3] == 0 ? 0 : statistics[2] / statistics[3];

    public override void Collect(int line, string hypothesis, Span<double> statistics)
    {
        ulong[] words = _tokenizer.Tokenize(hypothesis);
        double[] scores =
        [
            .. _references[line]
                .Select(reference => Ranks(words, reference))
                .Where(ranks => ranks.Length > 0)
                .Select(ranks =>
                    Name == Difference
                        ? ranks.Select((exact, generated) => Math.Abs(exact - generated)).Average()
                        : ranks.Length - LongestRise(ranks)
                ),
        ];
        (statistics[0], statistics[1], statistics[2], statistics[3]) =
            scores.Length == 0 ? (0, 0, 0, 1) : (scores.Min(), 1, scores.Min() < 1 ? 1 : 0, 1);
    }

    public override double Score(ReadOnlySpan<double> statistics) =>
        statistics[1] == 0 ? 0 : statistics[0] / statistics[1];

    /// <summary>For each shared word of the hypothesis, its rank among those of the reference. Repeats are matched in order.</summary>
    private static int[] Ranks(ulong[] words, ulong[] reference)
    {
        var places = reference
            .Index()
            .GroupBy(word => word.Item)
            .ToDictionary(same => same.Key, same => new Queue<int>(same.Select(word => word.Index)));
        int[] matched =
        [
            .. words
                .Select(word =>
                    places.TryGetValue(word, out Queue<int>? free) && free.TryDequeue(out int place) ? place : -1
                )
                .Where(place => place >= 0),
        ];
        int[] sorted = [.. matched.Order()];
        return Array.ConvertAll(matched, place => Array.BinarySearch(sorted, place));
    }

    /// <summary>The words that need not move.</summary>
    private static int LongestRise(int[] ranks)
    {
        List<int> ends = [];
        foreach (int rank in ranks)
        {
            int place = ~ends.BinarySearch(rank);
            ends.RemoveRange(place, place < ends.Count ? 1 : 0);
            ends.Insert(place, rank);
        }

        return ends.Count;
    }
}
