using Pair = Cluster.Engine.Tests.Systems.Phrase.RandomPhraseModel.Pair;

namespace Cluster.Engine.Tests.Systems.Phrase;

/// <summary>
/// Tries every way to translate a short sentence with a <see cref="RandomPhraseModel"/>. It shares no code with the
/// decoder, so it says what the decoder should find.
/// </summary>
internal sealed class ExhaustiveSearch
{
    private const double UnknownWordScore = -100;

    // Indexes of reordering scores. Those for the next phrase's orientation follow these three.
    private const int Monotone = 0;
    private const int Swap = 1;
    private const int Discontinuous = 2;
    private const int Orientations = 3;

    private readonly RandomPhraseModel _model;
    private readonly string[] _sentence;
    private readonly Dictionary<string, double> _bestWithoutLanguageModel = [];

    private ExhaustiveSearch(RandomPhraseModel model, string[] sentence)
    {
        _model = model;
        _sentence = sentence;
    }

    /// <summary>The best score of every translation that the model allows.</summary>
    public static Dictionary<string, double> BestScores(RandomPhraseModel model, string[] sentence)
    {
        var search = new ExhaustiveSearch(model, sentence);
        search.Extend(new Prefix(CoveredBits: 0, LastStart: -1, LastEnd: 0, LastPair: null, Words: [], Score: 0));
        return search._bestWithoutLanguageModel.ToDictionary(
            translation => translation.Key,
            translation => translation.Value + search.LanguageModelScore(translation.Key)
        );
    }

    private static int OrientationOf(Prefix prefix, int start, int end)
    {
        if (start == prefix.LastEnd)
        {
            return Monotone;
        }

        return end == prefix.LastStart ? Swap : Discontinuous;
    }

    private double LanguageModelScore(string text) =>
        _model.LanguageModelWeight * Math.Log(10) * _model.LanguageModel.ScoreSentence(text.Split(' '));

    private void Extend(Prefix prefix)
    {
        int firstGap = int.TrailingZeroCount(~prefix.CoveredBits);
        if (firstGap == _sentence.Length)
        {
            string text = string.Join(' ', prefix.Words);
            double earlierBest = _bestWithoutLanguageModel.GetValueOrDefault(text, double.NegativeInfinity);
            _bestWithoutLanguageModel[text] = Math.Max(prefix.Score, earlierBest);
        }

        for (int start = firstGap; start < _sentence.Length; start++)
        {
            for (int end = start + 1; end <= _sentence.Length && !prefix.Covers(end - 1); end++)
            {
                bool canJumpThere = Math.Abs(start - prefix.LastEnd) <= _model.DistortionLimit;
                bool canJumpBack = start == firstGap || end - firstGap <= _model.DistortionLimit;
                if (canJumpThere && canJumpBack)
                {
                    ExtendWithSpan(prefix, start, end);
                }
            }
        }
    }

    private void ExtendWithSpan(Prefix prefix, int start, int end)
    {
        int coveredBits = prefix.CoveredBits | ((1 << end) - (1 << start));
        foreach (Pair pair in OptionsFor(_sentence[start..end]))
        {
            double score = prefix.Score + PairScore(pair) + PlacementScore(prefix, pair, start, end);
            Extend(new Prefix(coveredBits, start, end, pair, [.. prefix.Words, .. pair.Target.Split(' ')], score));
        }
    }

    /// <summary>The features that depend on the pair alone.</summary>
    private double PairScore(Pair pair)
    {
        double score = _model.PhrasePenaltyWeight - (_model.WordPenaltyWeight * pair.Target.Split(' ').Length);
        for (int k = 0; k < pair.TableProbs.Length; k++)
        {
            score += _model.TableWeights[k] * Math.Log(pair.TableProbs[k]);
        }

        bool isCopy = pair.Source == pair.Target;
        return isCopy ? score + UnknownWordScore : score;
    }

    /// <summary>Distortion and reordering.</summary>
    private double PlacementScore(Prefix prefix, Pair pair, int start, int end)
    {
        int orientation = OrientationOf(prefix, start, end);
        double distortion = _model.DistortionWeight * -Math.Abs(start - prefix.LastEnd);
        double predicted = prefix.LastPair is null ? 0 : ReorderingScore(prefix.LastPair, Orientations + orientation);
        return distortion + ReorderingScore(pair, orientation) + predicted;
    }

    private double ReorderingScore(Pair pair, int index) =>
        _model.ReorderingWeights[index] * Math.Log(pair.ReorderingProbs[index]);

    /// <summary>A phrase's pairs. A single word that has none is copied, with every probability 1.</summary>
    private List<Pair> OptionsFor(string[] words)
    {
        string source = string.Join(' ', words);
        List<Pair> options = [.. _model.Pairs.Where(pair => pair.Source == source)];
        if (options.Count == 0 && words.Length == 1)
        {
            options.Add(new Pair(source, source, TableProbs: [1, 1], ReorderingProbs: [1, 1, 1, 1, 1, 1]));
        }

        return options;
    }

    /// <summary>The start of a translation.</summary>
    private sealed record Prefix(
        int CoveredBits,
        int LastStart,
        int LastEnd,
        Pair? LastPair,
        string[] Words,
        double Score
    )
    {
        public bool Covers(int position) => ((CoveredBits >> position) & 1) != 0;
    }
}
