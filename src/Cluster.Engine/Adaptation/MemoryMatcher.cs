using System.Collections.Concurrent;
using Cluster.Engine.Learning.Extraction;
using Cluster.Engine.Models;
using Cluster.Engine.Primitives;
using Cluster.Engine.Search;
using Cluster.Engine.Text;
using Cluster.Engine.Work;

namespace Cluster.Engine.Adaptation;

/// <summary>
/// Sentences that a translator has done before. An exact match is used as a correction is. Thread-safe.
/// <para>
/// A fuzzy match is used as Koehn and Senellart (2010) describe. The stretches that the sentence shares with the match
/// keep the translations that they have there, as forced terms, and search translates the rest. Word links say what a
/// stretch's translation is, and a pair is aligned only when it is first matched.
/// </para>
/// </summary>
internal sealed class MemoryMatcher
{
    // A fuzzy match shares at least this part of the tokens of the longer sentence, in order.
    private const double MinSimilarity = 0.7;

    // The candidates for a match are the latest pairs that have one of the sentence's rarest tokens.
    private const int RareTokensTried = 4;
    private const int MaxCandidatesPerToken = 300;

    // One word alone is better left to the model.
    private const int MinStretchLength = 2;
    private const int Unmatched = -1;

    private readonly IReadOnlyList<TextPair> _pairs;
    private readonly ModelParts _parts;
    private readonly TextCodec _codec;

    // The tokens of each pair's source. One of several sentences has none, and can only match exactly.
    private readonly string[][] _sources;
    private readonly Dictionary<string, List<int>> _pairsWithToken = [];
    private readonly ConcurrentDictionary<int, AlignedTarget> _alignedTargets = [];

    public MemoryMatcher(IReadOnlyList<TextPair> pairs, ModelParts parts, TextCodec codec)
    {
        _pairs = pairs;
        _parts = parts;
        _codec = codec;

        // A memory belongs to no change, and its exact matches have no links.
        TextTable exact = CorrectedSentences.Compile(
            pairs.Select(pair => new LinkedCorrection(Change: 0, pair, Links: []))
        );
        Exact = new CorrectedSentences(exact, codec.Target);

        _sources = [.. pairs.Select(pair => codec.Prepare(pair.Source).Segments is [string[] only] ? only : [])];
        for (int pair = 0; pair < _sources.Length; pair++)
        {
            AddToIndex(pair);
        }
    }

    public CorrectedSentences Exact { get; }

    /// <summary>
    /// Adds to a sentence's glossary terms the stretches between them that its best fuzzy match settles, if it has one.
    /// </summary>
    public ForcedTerm[] AddFuzzyMatchTerms(string[] tokens, ForcedTerm[] terms)
    {
        FuzzyMatch? match = Candidates(tokens).Select(pair => Compare(tokens, pair)).MaxBy(found => found.Similarity);
        if (match is null || match.Similarity < MinSimilarity)
        {
            return terms;
        }

        // The glossary outranks the memory.
        int[] partners = match.Partners;
        foreach (ForcedTerm term in terms)
        {
            partners.AsSpan(term.Start..term.End).Fill(Unmatched);
        }

        AlignedTarget target = _alignedTargets.GetOrAdd(match.Pair, Align);
        List<ForcedTerm> allTerms = [.. terms];
        int start = 0;
        while (start < tokens.Length)
        {
            if (LongestStretch(start, partners, target) is { } stretch)
            {
                allTerms.Add(stretch);
                start = stretch.End;
            }
            else
            {
                start++;
            }
        }

        return [.. allTerms.OrderBy(term => term.Start)];
    }

    /// <summary>The longest shared stretch from a token on that has a translation of its own, or null.</summary>
    private static ForcedTerm? LongestStretch(int start, int[] partners, AlignedTarget target)
    {
        for (int length = SharedLength(start, partners); length >= MinStretchLength; length--)
        {
            if (target.TranslationOf(partners[start], partners[start] + length) is { } words)
            {
                return new ForcedTerm(start, start + length, words, words);
            }
        }

        return null;
    }

    /// <summary>
    /// How many tokens from one on have partners that follow each other too, up to the limit of a term.
    /// </summary>
    private static int SharedLength(int start, int[] partners)
    {
        if (partners[start] < 0)
        {
            return 0;
        }

        int limit = Math.Min(partners.Length - start, GlossaryFile.MaxTokens);
        int length = 1;
        while (length < limit && partners[start + length] == partners[start] + length)
        {
            length++;
        }

        return length;
    }

    // Two placeholders look alike, but may stand for different text.
    private static bool IsSameWord(string a, string b) => a == b && a != Placeholder.Token;

    private void AddToIndex(int pair)
    {
        foreach (string token in _sources[pair].Distinct())
        {
            if (!_pairsWithToken.TryGetValue(token, out List<int>? pairs))
            {
                pairs = [];
                _pairsWithToken[token] = pairs;
            }

            pairs.Add(pair);
        }
    }

    /// <summary>
    /// The pairs that are worth comparing with a sentence. The latest comes first, so that it wins among equally close
    /// matches, as it does among exact ones.
    /// </summary>
    private IEnumerable<int> Candidates(string[] tokens)
    {
        IEnumerable<List<int>> pairsOfRareTokens = tokens
            .Distinct()
            .Select(token => _pairsWithToken.GetValueOrDefault(token))
            .OfType<List<int>>()
            .OrderBy(pairs => pairs.Count)
            .Take(RareTokensTried);
        return pairsOfRareTokens
            .SelectMany(pairs => pairs.TakeLast(MaxCandidatesPerToken))
            .Distinct()
            .Where(HasSimilarLength)
            .OrderDescending();

        bool HasSimilarLength(int pair)
        {
            int length = _sources[pair].Length;
            return Math.Min(length, tokens.Length) >= MinSimilarity * Math.Max(length, tokens.Length);
        }
    }

    private FuzzyMatch Compare(string[] tokens, int pair)
    {
        int[] partners = Subsequence.Match(tokens, _sources[pair], IsSameWord);
        int shared = partners.Count(partner => partner >= 0);
        return new FuzzyMatch(pair, partners, (double)shared / Math.Max(tokens.Length, _sources[pair].Length));
    }

    private AlignedTarget Align(int pair)
    {
        using var vocabulary = new Vocabulary(_parts.PathOf(PartNames.TargetVocabulary));
        CorrectedPair tokens = CorrectedPair.Of(_pairs[pair], _codec, vocabulary);
        WordLink[][] links = CorrectionAligner.Align(_parts, [tokens], new WorkContext { Threads = 1 });
        return new AlignedTarget(tokens.Target, links[0]);
    }

    /// <summary>How a sentence compares with a pair's source, by their longest common subsequence.</summary>
    /// <param name="Pair">The pair's index.</param>
    /// <param name="Partners">
    /// For each token of the sentence, its index in that source, or <see cref="Unmatched"/>.
    /// </param>
    /// <param name="Similarity">The part of the longer one's tokens that they share.</param>
    private sealed record FuzzyMatch(int Pair, int[] Partners, double Similarity);

    /// <summary>The tokens of a pair's target, and their links to its source.</summary>
    private sealed record AlignedTarget(string[] Words, WordLink[] Links)
    {
        /// <summary>
        /// The words that translate a range of the source. There are none if the range has no link, if a link crosses
        /// the edge of the phrase pair, or if the words include a placeholder.
        /// </summary>
        public string[]? TranslationOf(int sourceStart, int sourceEnd)
        {
            if (
                SpanPair.FromSourceSpan(Links, sourceStart, sourceEnd) is not { LinkCount: > 0 } box
                || !box.IsTight(Links)
            )
            {
                return null;
            }

            string[] words = Words[box.TargetStart..box.TargetEnd];
            return words.Contains(Placeholder.Token) ? null : words;
        }
    }
}
