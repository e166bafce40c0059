namespace Cluster.Engine.Evaluation;

/// <summary>
/// chrF2 (Popović, 2015) from 0 to 100: the F-score of n-grams of one to six characters, with white space left out.
/// Precision and recall are each averaged over the orders that both sides have. A line is scored against whichever of
/// its references suits it best.
/// </summary>
internal sealed class Chrf : Metric
{
    private const int Orders = 6;

    // The 2 of chrF2 is the F-score's beta, which makes recall count twice as much as precision.
    private const double BetaSquared = 4;

    // The statistics are these three counts for each order in turn.
    private const int HypothesisNgrams = 0;
    private const int ReferenceNgrams = 1;
    private const int Matches = 2;
    private const int CountsPerOrder = 3;
    private const int AllCounts = CountsPerOrder * Orders;

    private readonly ScoreTokenizer _tokenizer;
    private readonly NgramBag[][] _referencesOfLine;

    public Chrf(IReadOnlyList<IReadOnlyList<string>> references, MetricOptions options)
        : base("chrf", references, options.Lowercase, $"eff:yes|nc:{Orders}|nw:0|space:no", AllCounts)
    {
        _tokenizer = new ScoreTokenizer(options with { Tokenize = "char" });
        _referencesOfLine = ByLine(references, NgramsOf);
    }

    public override void Collect(int line, string hypothesis, Span<double> statistics)
    {
        NgramBag ngrams = NgramsOf(hypothesis);
        Span<double> candidate = stackalloc double[AllCounts];
        double bestScore = double.NegativeInfinity;
        foreach (NgramBag reference in _referencesOfLine[line])
        {
            Compare(ngrams, reference, candidate);
            double score = Score(candidate);
            if (score > bestScore)
            {
                bestScore = score;
                candidate.CopyTo(statistics);
            }
        }
    }

    public override double Score(ReadOnlySpan<double> statistics)
    {
        double precisionSum = 0;
        double recallSum = 0;
        int ordersCounted = 0;
        for (int order = 0; order < Orders; order++)
        {
            ReadOnlySpan<double> counts = statistics.Slice(order * CountsPerOrder, CountsPerOrder);
            if (counts[HypothesisNgrams] > 0 && counts[ReferenceNgrams] > 0)
            {
                precisionSum += counts[Matches] / counts[HypothesisNgrams];
                recallSum += counts[Matches] / counts[ReferenceNgrams];
                ordersCounted++;
            }
        }

        return ordersCounted == 0 ? 0 : 100 * FScore(precisionSum / ordersCounted, recallSum / ordersCounted);
    }

    private static double FScore(double precision, double recall) =>
        precision + recall > 0 ? (1 + BetaSquared) * precision * recall / ((BetaSquared * precision) + recall) : 0;

    private static void Compare(NgramBag hypothesis, NgramBag reference, Span<double> statistics)
    {
        for (int order = 0; order < Orders; order++)
        {
            // As in sacreBLEU, an order that the reference is too short to have does not count against the hypothesis.
            Span<double> counts = statistics.Slice(order * CountsPerOrder, CountsPerOrder);
            counts[HypothesisNgrams] = reference.Count(order) > 0 ? hypothesis.Count(order) : 0;
            counts[ReferenceNgrams] = reference.Count(order);
            counts[Matches] = hypothesis.Matches(reference, order);
        }
    }

    private NgramBag NgramsOf(string text) => new(_tokenizer.Tokenize(text), Orders);
}
