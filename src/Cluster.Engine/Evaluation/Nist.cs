using System.Runtime.InteropServices;

namespace Cluster.Engine.Evaluation;

/// <summary>
/// The NIST score (Doddington, 2002) as mteval-v13a computes it: each matched n-gram counts for the bits of information
/// in its last word, estimated from all the references.
/// Statistics: the references' mean length, five sums of information, five counts of n-grams.
/// </summary>
internal sealed class Nist : Metric
{
    private const int Orders = 5;
    private const int Information = 1;
    private const int Totals = Information + Orders;

    // Makes the length penalty one half when the output is two thirds as long as the references.
    private static readonly double Beta = Math.Log(0.5) / (Math.Log(1.5) * Math.Log(1.5));

    private readonly ScoreTokenizer _tokenizer;
    private readonly (NgramBag Ngrams, double Length)[] _lines;
    private readonly Dictionary<ulong, double> _bits;

    public Nist(IReadOnlyList<IReadOnlyList<string>> references, MetricOptions options)
        : base("nist", references, options.Lowercase, $"tok:{options.Tokenize}|n:{Orders}", Totals + Orders)
    {
        _tokenizer = new ScoreTokenizer(options);
        ulong[][][] lines = ByLine(references, _tokenizer.Tokenize);
        _lines = [.. lines.Select(line => (NgramBag.Union(line, Orders), line.Average(tokens => tokens.Length)))];
        _bits = EstimateBits(lines.SelectMany(line => line));
    }

    public override void Collect(int line, string hypothesis, Span<double> statistics)
    {
        var ngrams = new NgramBag(_tokenizer.Tokenize(hypothesis), Orders);
        statistics[0] = _lines[line].Length;
        for (int n = 0; n < Orders; n++)
        {
            statistics[Information + n] = ngrams.Matches(_lines[line].Ngrams, n, _bits);
            statistics[Totals + n] = ngrams.Count(n);
        }
    }

    public override double Score(ReadOnlySpan<double> statistics)
    {
        double score = 0;
        for (int n = 0; n < Orders; n++)
        {
            score += statistics[Totals + n] > 0 ? statistics[Information + n] / statistics[Totals + n] : 0;
        }

        double shortfall =
            statistics[Totals] > 0 && statistics[Totals] < statistics[0]
                ? Math.Log(statistics[Totals] / statistics[0])
                : 0;
        return score * Math.Exp(Beta * shortfall * shortfall);
    }

    private static Dictionary<ulong, double> EstimateBits(IEnumerable<ulong[]> references)
    {
        Dictionary<ulong, (ulong Prefix, double Count)> ngrams = [];
        double words = 0;
        foreach (ulong[] tokens in references)
        {
            words += tokens.Length;
            for (int start = 0; start < tokens.Length; start++)
            {
                ulong prefix = 0;
                foreach (ulong token in tokens.AsSpan(start, Math.Min(Orders, tokens.Length - start)))
                {
                    ulong ngram = NgramBag.Extend(prefix, token);
                    ref var entry = ref CollectionsMarshal.GetValueRefOrAddDefault(ngrams, ngram, out _);
                    (entry, prefix) = ((prefix, entry.Count + 1), ngram);
                }
            }
        }

        // mteval takes the word "0" for no prefix at all, because Perl takes that string for false.
        ulong zero = NgramBag.Extend(0, ScoreTokenizer.Hash("0"));
        return ngrams.ToDictionary(
            ngram => ngram.Key,
            ngram =>
                Math.Log2(
                    (ngram.Value.Prefix == 0 || ngram.Value.Prefix == zero ? words : ngrams[ngram.Value.Prefix].Count)
                        / ngram.Value.Count
                )
        );
    }
}
