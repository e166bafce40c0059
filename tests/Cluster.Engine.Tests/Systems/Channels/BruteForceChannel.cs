using Cluster.Engine.Systems.Common.Channel;

namespace Cluster.Engine.Tests.Systems.Channels;

/// <summary>
/// Finds every translation of a sentence under a <see cref="RandomChannel"/>, with its best score, and shares no code
/// with the chart. Like the recurrence of Wu and Wong (1998), it applies every rule to every choice of phrases, and it
/// repeats that until no score improves. The language model is applied last, to whole translations.
/// </summary>
internal sealed class BruteForceChannel
{
    // The log probabilities that the systems give to skipping a word that no corpus has shown, and to inserting a
    // terminal.
    private const double SkipLogProb = -50;
    private const double InsertLogProb = -3;

    private const double LeastImprovement = 1e-9;

    private readonly RandomChannel _channel;
    private readonly float[] _weights;
    private readonly string[] _sentence;
    private readonly int _mostSkipped;
    private readonly Dictionary<Phrase, double> _bestScores = [];
    private bool _improved;

    private BruteForceChannel(RandomChannel channel, string[] sentence, int mostSkipped)
    {
        _channel = channel;
        _weights = channel.Weights;
        _sentence = sentence;
        _mostSkipped = mostSkipped;
    }

    private double SkipScore =>
        _weights[ChannelFeatures.Skipped] + (_weights[ChannelFeatures.SkipLogProb] * SkipLogProb);

    private double InsertionScore =>
        _weights[ChannelFeatures.Inserted]
        + (_weights[ChannelFeatures.InsertLogProb] * InsertLogProb)
        - _weights[ChannelFeatures.WordPenalty];

    /// <summary>The score of each translation that the channel's grammar allows.</summary>
    public static Dictionary<string, double> Grammatical(RandomChannel channel, string[] sentence, int mostSkipped) =>
        new BruteForceChannel(channel, sentence, mostSkipped).Search(channel.Rules, RandomChannel.SymbolOf);

    /// <summary>
    /// The score of each translation under a grammar with one category and one rule, which joins anything.
    /// </summary>
    public static Dictionary<string, double> Bracketing(RandomChannel channel, string[] sentence, int mostSkipped)
    {
        const string Any = RandomChannel.Start;
        var join = new RandomChannel.Rule(Any, [Any, Any], Mirrored: true);
        return new BruteForceChannel(channel, sentence, mostSkipped).Search([join], symbolOf: _ => Any);
    }

    private Dictionary<string, double> Search(List<RandomChannel.Rule> rules, Func<string, string> symbolOf)
    {
        foreach (RandomChannel.Pair pair in _channel.Lexicon)
        {
            AddOccurrences(pair, symbolOf(pair.Target));
        }

        do
        {
            _improved = false;
            ApplyOnce(rules);
        } while (_improved);

        return WholeTranslations();
    }

    private void AddOccurrences(RandomChannel.Pair pair, string symbol)
    {
        // A user's entry has two inverse scores, from an equal share among the sources of its target, and two direct
        // ones.
        float[] tableWeights = _weights[ChannelFeatures.Table..];
        double inverse = -Math.Log(_channel.Lexicon.Count(other => other.Target == pair.Target));
        double score =
            _weights[ChannelFeatures.EntryPenalty]
            - _weights[ChannelFeatures.WordPenalty]
            + ((tableWeights[0] + tableWeights[1]) * inverse)
            + ((tableWeights[2] + tableWeights[3]) * Math.Log(pair.Probability));

        string[] words = pair.Source.Split(' ');
        for (int start = 0; start < _sentence.Length; start++)
        {
            if (_sentence.AsSpan(start).StartsWith(words))
            {
                _bestScores[new Phrase(symbol, start, start + words.Length, pair.Target)] = score;
            }
        }
    }

    private void ApplyOnce(List<RandomChannel.Rule> rules)
    {
        ILookup<string, KeyValuePair<Phrase, double>> known = _bestScores.ToLookup(entry => entry.Key.Symbol);
        foreach (RandomChannel.Rule rule in rules)
        {
            double score = _weights[ChannelFeatures.Grammar] * rule.LogProb;
            Extend(Phrase.Empty(rule.Head), score, rule.Body, inverted: false, known);
            if (rule.Mirrored)
            {
                Extend(Phrase.Empty(rule.Head), score, rule.Body, inverted: true, known);
            }
        }
    }

    /// <summary>Matches the rest of a rule's body in every way, after the part that has been matched.</summary>
    private void Extend(
        Phrase matched,
        double score,
        string[] rest,
        bool inverted,
        ILookup<string, KeyValuePair<Phrase, double>> known
    )
    {
        if (rest.Length == 0)
        {
            double before = _bestScores.GetValueOrDefault(matched, double.NegativeInfinity);
            _improved |= score > before + LeastImprovement;
            _bestScores[matched] = Math.Max(score, before);
            return;
        }

        if (rest[0] == RandomChannel.Terminal)
        {
            Extend(matched.WithText(RandomChannel.Terminal), score + InsertionScore, rest[1..], inverted, known);
        }

        foreach ((Phrase next, double nextScore) in known[rest[0]])
        {
            if (JoinScore(matched, next, inverted) is double joinScore)
            {
                Extend(matched.FollowedBy(next), score + nextScore + joinScore, rest[1..], inverted, known);
            }
        }
    }

    /// <summary>
    /// What it adds to put one phrase after another in the target, or null if their sources do not allow it.
    /// </summary>
    private double? JoinScore(Phrase first, Phrase second, bool inverted)
    {
        if (!first.HasSource)
        {
            return 0;
        }

        int skipped = inverted ? first.Start - second.End : second.Start - first.End;
        if (skipped < 0 || skipped > _mostSkipped)
        {
            return null;
        }

        return (skipped * SkipScore) + (inverted ? _weights[ChannelFeatures.Inverted] : 0);
    }

    private Dictionary<string, double> WholeTranslations()
    {
        Dictionary<string, double> scoreOfText = [];
        foreach ((Phrase phrase, double phraseScore) in _bestScores)
        {
            int skippedBefore = phrase.Start;
            int skippedAfter = _sentence.Length - phrase.End;
            if (phrase.Symbol != RandomChannel.Start || Math.Max(skippedBefore, skippedAfter) > _mostSkipped)
            {
                continue;
            }

            double logProb = Math.Log(10) * _channel.TargetModel.ScoreSentence(phrase.Text.Split(' '));
            double score =
                phraseScore
                + ((skippedBefore + skippedAfter) * SkipScore)
                + (_weights[ChannelFeatures.LanguageModel] * logProb);
            scoreOfText[phrase.Text] = Math.Max(
                score,
                scoreOfText.GetValueOrDefault(phrase.Text, double.NegativeInfinity)
            );
        }

        return scoreOfText;
    }

    /// <summary>A symbol over a run of source words, and one translation of them.</summary>
    private sealed record Phrase(string Symbol, int Start, int End, string Text)
    {
        public bool HasSource => Start >= 0;

        public static Phrase Empty(string symbol) => new(symbol, Start: -1, End: -1, Text: "");

        public Phrase WithText(string more) => this with { Text = $"{Text} {more}".Trim() };

        public Phrase FollowedBy(Phrase next) =>
            WithText(next.Text) with
            {
                Start = HasSource ? Math.Min(Start, next.Start) : next.Start,
                End = Math.Max(End, next.End),
            };
    }
}
