namespace Cluster.Engine.Evaluation;

/// <summary>
/// BLEU (Papineni et al., 2002) from 0 to 100, with exponential smoothing of orders that have no match.
/// Statistics: the hypothesis's length, the closest reference's length, four counts of matches, four counts of n-grams.
/// </summary>
internal sealed class Bleu : Metric
{
    private const int Orders = 4;
    private const int Matches = 2;
    private const int Totals = Matches + Orders;

    private readonly ScoreTokenizer _tokenizer;
    private readonly (NgramBag Ngrams, int[] Lengths)[] _lines;

    public Bleu(IReadOnlyList<IReadOnlyList<string>> references, MetricOptions options)
        : base("bleu", references, options.Lowercase, $"eff:no|tok:{options.Tokenize}|smooth:exp", Totals + Orders)
    {
        _tokenizer = new ScoreTokenizer(options);
        _lines =
        [
            .. ByLine(references, _tokenizer.Tokenize)
                .Select(line => (NgramBag.Union(line, Orders), line.Select(tokens => tokens.Length).Order().ToArray())),
        ];
    }

    public override void Collect(int line, string hypothesis, Span<double> statistics)
    {
        var ngrams = new NgramBag(_tokenizer.Tokenize(hypothesis), Orders);
        int length = ngrams.Count(0),
            closest = _lines[line].Lengths[0];
        foreach (int candidate in _lines[line].Lengths)
        {
            closest = Math.Abs(candidate - length) < Math.Abs(closest - length) ? candidate : closest;
        }

        (statistics[0], statistics[1]) = (length, closest);
        for (int n = 0; n < Orders; n++)
        {
            statistics[Matches + n] = ngrams.Matches(_lines[line].Ngrams, n);
            statistics[Totals + n] = ngrams.Count(n);
        }
    }

    public override double Score(ReadOnlySpan<double> statistics)
    {
        if (statistics[Matches] <= 0 || statistics[Totals + Orders - 1] <= 0)
        {
            return 0;
        }

        double matches = 1,
            totals = 1,
            smoothing = 1;
        for (int n = 0; n < Orders; n++)
        {
            // A fractional total can be below the smoothed count, and a precision must not pass 1.
            matches *=
                statistics[Matches + n] > 0
                    ? statistics[Matches + n]
                    : (smoothing /= 2) * Math.Min(1, statistics[Totals + n]);
            totals *= statistics[Totals + n];
        }

        double brevity = statistics[0] < statistics[1] ? Math.Exp(1 - (statistics[1] / statistics[0])) : 1;
        return 100 * brevity * Math.Sqrt(Math.Sqrt(matches / totals));
    }
}
