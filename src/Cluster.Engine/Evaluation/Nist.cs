using System.Runtime.InteropServices;

namespace Cluster.Engine.Evaluation;

/// <summary>
/// The NIST score (Doddington, 2002) as mteval-v13a computes it. It is like BLEU, but a rare n-gram is worth more than
/// a common one: each match counts for the bits of information in its last word, as estimated from all the references.
/// The orders are added rather than multiplied, and the penalty for short output is gentler at first.
/// </summary>
internal sealed class Nist : Metric
{
    private const int Orders = 5;

    // The statistics: the references' mean length, the matches' information for each order, and then the hypothesis's
    // n-grams of each order. The first of those is its length.
    private const int ReferenceLength = 0;
    private const int Information = 1;
    private const int Totals = Information + Orders;
    private const int HypothesisLength = Totals;

    // Makes the length penalty one half when the output is two thirds as long as the references.
    private static readonly double Beta = Math.Log(0.5) / (Math.Log(1.5) * Math.Log(1.5));

    private readonly ScoreTokenizer _tokenizer;
    private readonly LineReferences[] _lines;
    private readonly Dictionary<ulong, double> _bitsOfNgram;

    public Nist(IReadOnlyList<IReadOnlyList<string>> references, MetricOptions options)
        : base("nist", references, options.Lowercase, $"tok:{options.Tokenize}|n:{Orders}", Totals + Orders)
    {
        _tokenizer = new ScoreTokenizer(options);
        ulong[][][] lines = ByLine(references, _tokenizer.Tokenize);
        _lines = Array.ConvertAll(lines, LineReferences.Of);
        _bitsOfNgram = EstimateInformation([.. lines.SelectMany(line => line)]);
    }

    public override void Collect(int line, string hypothesis, Span<double> statistics)
    {
        var ngrams = new NgramBag(_tokenizer.Tokenize(hypothesis), Orders);
        statistics[ReferenceLength] = _lines[line].MeanLength;
        for (int order = 0; order < Orders; order++)
        {
            statistics[Information + order] = ngrams.Matches(_lines[line].Ngrams, order, _bitsOfNgram);
            statistics[Totals + order] = ngrams.Count(order);
        }
    }

    public override double Score(ReadOnlySpan<double> statistics)
    {
        double bitsPerNgram = 0;
        for (int order = 0; order < Orders; order++)
        {
            if (statistics[Totals + order] > 0)
            {
                bitsPerNgram += statistics[Information + order] / statistics[Totals + order];
            }
        }

        return bitsPerNgram * LengthPenalty(statistics[HypothesisLength], statistics[ReferenceLength]);
    }

    private static double LengthPenalty(double length, double referenceLength)
    {
        if (length <= 0 || length >= referenceLength)
        {
            return 1;
        }

        double logRatio = Math.Log(length / referenceLength);
        return Math.Exp(Beta * logRatio * logRatio);
    }

    /// <summary>Each n-gram's information, which is log2 of its prefix's count over its own.</summary>
    private static Dictionary<ulong, double> EstimateInformation(ulong[][] references)
    {
        Dictionary<ulong, CountedNgram> ngrams = CountNgrams(references);
        double wordCount = references.Sum(words => (long)words.Length);

        // mteval takes the word "0" for no prefix at all, because Perl takes that string for false.
        ulong zeroAsPrefix = NgramBag.Extend(NgramBag.EmptyPrefix, ScoreTokenizer.Hash("0"));
        Dictionary<ulong, double> bits = new(ngrams.Count);
        foreach ((ulong hash, CountedNgram ngram) in ngrams)
        {
            bool hasPrefix = ngram.Prefix != NgramBag.EmptyPrefix && ngram.Prefix != zeroAsPrefix;
            double prefixCount = hasPrefix ? ngrams[ngram.Prefix].Count : wordCount;
            bits[hash] = Math.Log2(prefixCount / ngram.Count);
        }

        return bits;
    }

    private static Dictionary<ulong, CountedNgram> CountNgrams(ulong[][] references)
    {
        Dictionary<ulong, CountedNgram> ngrams = [];
        foreach (ulong[] words in references)
        {
            for (int start = 0; start < words.Length; start++)
            {
                ulong prefix = NgramBag.EmptyPrefix;
                foreach (ulong word in words.AsSpan(start, Math.Min(Orders, words.Length - start)))
                {
                    ulong hash = NgramBag.Extend(prefix, word);
                    ref CountedNgram ngram = ref CollectionsMarshal.GetValueRefOrAddDefault(ngrams, hash, out _);
                    ngram = new CountedNgram(prefix, ngram.Count + 1);
                    prefix = hash;
                }
            }
        }

        return ngrams;
    }

    /// <summary>How often the references have an n-gram, and the hash of all but its last word.</summary>
    private readonly record struct CountedNgram(ulong Prefix, double Count);

    private sealed record LineReferences(NgramBag Ngrams, double MeanLength)
    {
        public static LineReferences Of(ulong[][] references) =>
            new(NgramBag.Union(references, Orders), references.Average(words => words.Length));
    }
}
