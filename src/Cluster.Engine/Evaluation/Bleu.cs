namespace Cluster.Engine.Evaluation;

/// <summary>
/// BLEU (Papineni et al., 2002) from 0 to 100: the geometric mean of the precisions of n-grams of one to four words,
/// times a penalty for output that is shorter than the references. An n-gram matches at most as often as one reference
/// has it. An order with no match gets sacreBLEU's exponential smoothing: the first such order counts half a match, the
/// next a quarter, and so on.
/// </summary>
internal sealed class Bleu : Metric
{
    private const int Orders = 4;

    // The statistics. The reference length is that of the reference whose length is closest to the hypothesis's. Then
    // come the matches of each order, and the hypothesis's n-grams of each order.
    private const int HypothesisLength = 0;
    private const int ReferenceLength = 1;
    private const int Matches = 2;
    private const int Totals = Matches + Orders;

    private readonly ScoreTokenizer _tokenizer;
    private readonly LineReferences[] _lines;

    public Bleu(IReadOnlyList<IReadOnlyList<string>> references, MetricOptions options)
        : base("bleu", references, options.Lowercase, $"eff:no|tok:{options.Tokenize}|smooth:exp", Totals + Orders)
    {
        _tokenizer = new ScoreTokenizer(options);
        _lines = Array.ConvertAll(ByLine(references, _tokenizer.Tokenize), line => new LineReferences(line));
    }

    public override void Collect(int line, string hypothesis, Span<double> statistics)
    {
        ulong[] words = _tokenizer.Tokenize(hypothesis);
        var ngrams = new NgramBag(words, Orders);
        statistics[HypothesisLength] = words.Length;
        statistics[ReferenceLength] = _lines[line].ClosestLength(words.Length);
        for (int order = 0; order < Orders; order++)
        {
            statistics[Matches + order] = ngrams.Matches(_lines[line].Ngrams, order);
            statistics[Totals + order] = ngrams.Count(order);
        }
    }

    public override double Score(ReadOnlySpan<double> statistics)
    {
        bool hasMatch = statistics[Matches] > 0;
        bool hasLongestNgram = statistics[Totals + Orders - 1] > 0;
        if (!hasMatch || !hasLongestNgram)
        {
            return 0;
        }

        double productOfMatches = 1;
        double productOfTotals = 1;
        double smoothedMatch = 1;
        for (int order = 0; order < Orders; order++)
        {
            double matches = statistics[Matches + order];
            double total = statistics[Totals + order];
            if (matches <= 0)
            {
                // A fractional total can be below the smoothed count, and a precision must not pass 1.
                smoothedMatch /= 2;
                matches = smoothedMatch * Math.Min(1, total);
            }

            productOfMatches *= matches;
            productOfTotals *= total;
        }

        // Two square roots take the fourth root, and round in the same way on every platform.
        double meanPrecision = Math.Sqrt(Math.Sqrt(productOfMatches / productOfTotals));
        return 100 * BrevityPenalty(statistics[HypothesisLength], statistics[ReferenceLength]) * meanPrecision;
    }

    private static double BrevityPenalty(double length, double referenceLength) =>
        length < referenceLength ? Math.Exp(1 - (referenceLength / length)) : 1;

    /// <summary>What BLEU needs of the references of one line.</summary>
    private sealed class LineReferences(ulong[][] references)
    {
        private readonly int[] _ascendingLengths = [.. references.Select(words => words.Length).Order()];

        public NgramBag Ngrams { get; } = NgramBag.Union(references, Orders);

        /// <summary>The length of the reference that is closest to a given length, and the shorter of two.</summary>
        public int ClosestLength(int length)
        {
            int closest = _ascendingLengths[0];
            foreach (int candidate in _ascendingLengths)
            {
                if (Math.Abs(candidate - length) < Math.Abs(closest - length))
                {
                    closest = candidate;
                }
            }

            return closest;
        }
    }
}
