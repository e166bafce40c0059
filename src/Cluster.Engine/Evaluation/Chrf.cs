namespace Cluster.Engine.Evaluation;

/// <summary>
/// chrF2 (Popović, 2015) from 0 to 100: character n-grams without white space, against each line's best reference.
/// Statistics, for each of six orders: the hypothesis's n-grams, the reference's, and the matches.
/// </summary>
internal sealed class Chrf : Metric
{
    private const int Orders = 6;
    private const double BetaSquared = 4;

    private readonly ScoreTokenizer _tokenizer;
    private readonly NgramBag[][] _lines;

    public Chrf(IReadOnlyList<IReadOnlyList<string>> references, MetricOptions options)
        : base("chrf", references, options.Lowercase, $"eff:yes|nc:{Orders}|nw:0|space:no", 3 * Orders)
    {
        _tokenizer = new ScoreTokenizer(options with { Tokenize = "char" });
        _lines = ByLine(references, Ngrams);
    }

    public override void Collect(int line, string hypothesis, Span<double> statistics)
    {
        NgramBag ngrams = Ngrams(hypothesis);
        Span<double> trial = stackalloc double[3 * Orders];
        double best = -1;
        foreach (NgramBag reference in _lines[line])
        {
            for (int n = 0; n < Orders; n++)
            {
                trial[3 * n] = reference.Count(n) > 0 ? ngrams.Count(n) : 0;
                trial[(3 * n) + 1] = reference.Count(n);
                trial[(3 * n) + 2] = ngrams.Matches(reference, n);
            }

            if (Score(trial) is var score && score > best)
            {
                best = score;
                trial.CopyTo(statistics);
            }
        }
    }

    public override double Score(ReadOnlySpan<double> statistics)
    {
        double precision = 0,
            recall = 0;
        int orders = 0;
        for (int at = 0; at < 3 * Orders; at += 3)
        {
            if (statistics[at] > 0 && statistics[at + 1] > 0)
            {
                precision += statistics[at + 2] / statistics[at];
                recall += statistics[at + 2] / statistics[at + 1];
                orders++;
            }
        }

        (precision, recall) = (precision / orders, recall / orders);
        return precision + recall > 0
            ? 100 * ((1 + BetaSquared) * precision * recall / ((BetaSquared * precision) + recall))
            : 0;
    }

    private NgramBag Ngrams(string text) => new(_tokenizer.Tokenize(text), Orders);
}
