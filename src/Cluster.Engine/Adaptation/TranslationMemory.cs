using System.Collections.Concurrent;
using Cluster.Engine.Learning.Extraction;
using Cluster.Engine.Models;
using Cluster.Engine.Primitives;
using Cluster.Engine.Search;
using Cluster.Engine.Text;
using Cluster.Engine.Work;

namespace Cluster.Engine.Adaptation;

/// <summary>
/// Sentences that a translator has done before. An exact match is a correction. In a close one, the stretches that the sentence
/// shares with it keep their translations, as terms, and search does the rest (Koehn and Senellart, 2010). Thread-safe.
/// </summary>
internal sealed class TranslationMemory
{
    // A close match has at least this share of the tokens of the longer sentence, in order.
    private const double Closeness = 0.7;
    private const int Probes = 4;
    private const int MostCandidates = 300;

    private readonly IReadOnlyList<TextPair> _pairs;
    private readonly ModelParts _parts;
    private readonly TextCodec _codec;
    private readonly string[][] _sources;
    private readonly Dictionary<string, List<int>> _pairsWith = [];
    private readonly ConcurrentDictionary<int, (string[] Target, WordLink[] Links)> _aligned = [];

    public TranslationMemory(IReadOnlyList<TextPair> pairs, ModelParts parts, TextCodec codec)
    {
        (_pairs, _parts, _codec) = (pairs, parts, codec);
        Exact = new CorrectedSentences(
            CorrectedSentences.Compile(pairs.Select(pair => (0, pair, Array.Empty<WordLink>()))),
            codec.Target
        );
        _sources = [.. pairs.Select(pair => codec.Prepare(pair.Source).Segments is [var only] ? only : [])];
        foreach (
            (int pair, string token) in _sources.SelectMany(
                (tokens, pair) => tokens.Distinct().Select(token => (pair, token))
            )
        )
        {
            (_pairsWith.TryGetValue(token, out List<int>? list) ? list : _pairsWith[token] = []).Add(pair);
        }
    }

    public CorrectedSentences Exact { get; }

    /// <summary>The terms of a sentence, with what its closest match settles between them.</summary>
    public ForcedTerm[] Guide(string[] tokens, ForcedTerm[] terms)
    {
        // Of equally close matches the later wins, as it does of exact ones.
        (int pair, int[] shared, double closeness) = tokens
            .Distinct()
            .Select(token => _pairsWith.GetValueOrDefault(token))
            .OfType<List<int>>()
            .OrderBy(list => list.Count)
            .Take(Probes)
            .SelectMany(list => list.TakeLast(MostCandidates))
            .Distinct()
            .OrderDescending()
            .Where(other =>
                Math.Min(_sources[other].Length, tokens.Length)
                >= Closeness * Math.Max(_sources[other].Length, tokens.Length)
            )
            .Select(other =>
                (other, Shared: Subsequence.Match(tokens, _sources[other], (a, b) => a == b && a != Placeholder.Token))
            )
            .Select(match =>
                (
                    match.other,
                    match.Shared,
                    Closeness: match.Shared.Count(place => place >= 0)
                        / (double)Math.Max(tokens.Length, _sources[match.other].Length)
                )
            )
            .DefaultIfEmpty()
            .MaxBy(match => match.Closeness);
        if (closeness < Closeness)
        {
            return terms;
        }

        (string[] target, WordLink[] links) = _aligned.GetOrAdd(pair, Align);
        Array.ForEach(terms, term => shared.AsSpan(term.Start..term.End).Fill(-1));
        List<ForcedTerm> found = [.. terms];
        for (int start = 0, end; start < tokens.Length; start = Math.Max(end, start + 1))
        {
            for (
                end = start;
                end < Math.Min(tokens.Length, start + GlossaryFile.MostTokens)
                    && shared[end] >= 0
                    && shared[end] - shared[start] == end - start;

            )
            {
                end++;
            }

            // The longest stretch from here that no link leaves. One word alone is better left to the model.
            for (; end > start + 1; end--)
            {
                if (
                    Box.Over(links, shared[start], shared[end - 1] + 1) is { Links: > 0 } box
                    && box.IsTight(links)
                    && target[box.Low..box.High] is var words
                    && !words.Contains(Placeholder.Token)
                )
                {
                    found.Add(new ForcedTerm(start, end, words, words));
                    break;
                }
            }
        }

        return [.. found.OrderBy(term => term.Start)];
    }

    private (string[], WordLink[]) Align(int pair)
    {
        using var vocabulary = new Vocabulary(_parts.PathOf(PartNames.TargetVocabulary));
        string[] target = CorrectedPair.Of(_pairs[pair], _codec, vocabulary).Target;
        return (
            target,
            CorrectionAligner.Align(_parts, [(_sources[pair], target)], new WorkContext { Threads = 1 })[0]
        );
    }
}
