using Cluster.Engine.Learning.Extraction;
using Cluster.Engine.Models;
using Cluster.Engine.Models.Lexicons;
using Cluster.Engine.Search.Forests;

namespace Cluster.Engine.Systems.Patterns;

/// <summary>
/// Finds the best induced patterns that cover a span. It spells the span in every way that an induced source could, as
/// words with at most two gaps that do not touch, and looks each spelling up. Each source's translations are sorted, so
/// a priority queue can merge them best first and stop early, and few rules are ever unpacked. One thread owns it.
/// </summary>
/// <param name="system">The model, which must have induced patterns if <see cref="AddUses"/> is called.</param>
/// <param name="rules">Looks up and unpacks the patterns.</param>
/// <param name="builder">Knows the scores of the nodes so far.</param>
/// <param name="sequences">For each finished span, the node that fills a gap over it.</param>
internal sealed class InducedMatcher(PatternSystem system, RuleStore rules, ForestBuilder builder, SpanNodes sequences)
{
    private const int MostGaps = 2;

    private readonly List<SourceMatch> _matches = [];
    private readonly PriorityQueue<Candidate, long> _queue = new();

    // The source that is being spelt: for each symbol, a word's id and position, or the gap symbol and its node.
    private readonly int[] _symbols = new int[Math.Max(PhraseRecord.MaxLength, GapExtractor.MaxSymbols)];
    private readonly int[] _places = new int[Math.Max(PhraseRecord.MaxLength, GapExtractor.MaxSymbols)];

    private int[] _words = [];
    private int _mostUsesPerSpan;

    public void StartSentence(string[] tokens, ForestPruning pruning)
    {
        _words = Array.ConvertAll(tokens, token => system.Source.Find(token));
        bool prunes = float.IsFinite(pruning.EdgeMargin);
        _mostUsesPerSpan = prunes ? 1 + (pruning.Beam / 2) : int.MaxValue;
    }

    /// <summary>Adds to <paramref name="uses"/> the best patterns over a span, best first.</summary>
    public void AddUses(int start, int end, List<RuleUse> uses)
    {
        _matches.Clear();
        _queue.Clear();
        Spell(start, end, length: 0, gaps: 0, PhraseHash.Empty, gapScore: 0);
        float best = float.NegativeInfinity;
        for (int taken = 0; taken < _mostUsesPerSpan && _queue.TryDequeue(out Candidate next, out _); taken++)
        {
            SourceMatch match = _matches[next.Match];
            float estimate = match.EstimateOf(next.Rule);
            best = Math.Max(best, estimate);
            if (builder.IsPruned(estimate, best))
            {
                break;
            }

            uses.Add(new RuleUse(rules.Unpack(match.Rules, next.Rule), match.Places));
            Enqueue(next.Match, next.Rule + 1);
        }
    }

    /// <summary>
    /// Continues the source that is being spelt in every way, and queues each source that the tables have.
    /// </summary>
    /// <param name="position">The first token that the source does not cover yet.</param>
    /// <param name="end">The end of the span.</param>
    /// <param name="length">How many symbols the source has so far.</param>
    /// <param name="gaps">How many of those are gaps.</param>
    /// <param name="hash">The hash of the symbols.</param>
    /// <param name="gapScore">The sum of the inside scores of the nodes in the gaps.</param>
    private void Spell(int position, int end, int length, int gaps, ulong hash, float gapScore)
    {
        if (position == end)
        {
            InducedRule[] translations = rules.Induced(hash, _symbols.AsSpan(0, length));
            if (translations.Length > 0)
            {
                _matches.Add(new SourceMatch(translations, _places[..length], gapScore));
                Enqueue(_matches.Count - 1, rule: 0);
            }

            return;
        }

        int word = _words[position];
        if (word != Vocabulary.Unknown && length < LongestSource(gaps))
        {
            _symbols[length] = word;
            _places[length] = position;
            Spell(position + 1, end, length + 1, gaps, PhraseHash.Extend(hash, word), gapScore);
        }

        bool followsGap = length > 0 && _symbols[length - 1] == GapExtractor.Gap;
        if (followsGap || gaps == MostGaps || length >= GapExtractor.MaxSymbols)
        {
            return;
        }

        // A gap may not be the whole source.
        int lastGapEnd = length == 0 ? end - 1 : end;
        ulong hashWithGap = PhraseHash.Extend(hash, GapExtractor.Gap);
        for (int gapEnd = position + 1; gapEnd <= lastGapEnd; gapEnd++)
        {
            int filler = sequences[position, gapEnd];
            _symbols[length] = GapExtractor.Gap;
            _places[length] = filler;
            Spell(gapEnd, end, length + 1, gaps + 1, hashWithGap, gapScore + builder.Inside(filler));
        }
    }

    private int LongestSource(int gaps) => gaps > 0 ? GapExtractor.MaxSymbols : system.Phrases!.MaxSourceLength;

    private void Enqueue(int matchIndex, int rule)
    {
        SourceMatch match = _matches[matchIndex];
        if (rule < match.Rules.Length)
        {
            _queue.Enqueue(new Candidate(matchIndex, rule), Priority.Of(match.EstimateOf(rule), matchIndex));
        }
    }

    /// <summary>One spelling of the span that the tables have.</summary>
    /// <param name="Rules">Its translations, best first.</param>
    /// <param name="Places">For each of its symbols, a word's position or a gap's node.</param>
    /// <param name="GapScore">The sum of the inside scores of those nodes.</param>
    private readonly record struct SourceMatch(InducedRule[] Rules, int[] Places, float GapScore)
    {
        public float EstimateOf(int rule) => GapScore + Rules[rule].Estimate;
    }

    /// <summary>The indexes of a match and of one of its rules.</summary>
    private readonly record struct Candidate(int Match, int Rule);
}
