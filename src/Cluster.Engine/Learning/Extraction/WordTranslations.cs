using System.Runtime.InteropServices;
using Cluster.Engine.Models;
using Cluster.Engine.Models.Lexicons;
using Cluster.Engine.Primitives;

namespace Cluster.Engine.Learning.Extraction;

/// <summary>Natural logs of a phrase pair's lexical weights.</summary>
/// <param name="Inverse">That of the source given the target.</param>
/// <param name="Direct">That of the target given the source.</param>
internal readonly record struct LexicalWeights(float Inverse, float Direct);

/// <summary>
/// Counts how often words are linked, and from that gives phrase pairs their lexical weights (Koehn, Och and Marcu,
/// 2003). Such a weight judges a pair word by word, so it is reliable even for a pair that was seen once. An unlinked
/// word counts as linked to the <see cref="Empty"/> word.
/// </summary>
internal sealed class WordTranslations(int sourceWords, int targetWords)
{
    /// <summary>The empty word. No word of a corpus is unknown, so that id is free to stand for it.</summary>
    public const int Empty = Vocabulary.Unknown;

    private readonly Dictionary<ulong, int> _linkCounts = [];

    // By id, how many links each word has in all.
    private readonly int[] _sourceTotals = new int[sourceWords];
    private readonly int[] _targetTotals = new int[targetWords];

    /// <summary>Counts the links of a whole corpus.</summary>
    public WordTranslations(AlignedCorpus corpus)
        : this(corpus.Source.Vocabulary.Count, corpus.Target.Vocabulary.Count)
    {
        for (int sentence = 0; sentence < corpus.Count; sentence++)
        {
            Add(corpus.Source[sentence], corpus.Target[sentence], corpus.Links[sentence]);
        }
    }

    /// <summary>Counts the links of one sentence pair.</summary>
    public void Add(ReadOnlySpan<int> source, ReadOnlySpan<int> target, ReadOnlySpan<WordLink> links)
    {
        Span<bool> sourceIsLinked = stackalloc bool[source.Length];
        Span<bool> targetIsLinked = stackalloc bool[target.Length];
        foreach (WordLink link in links)
        {
            CountLink(source[link.Source], target[link.Target]);
            sourceIsLinked[link.Source] = true;
            targetIsLinked[link.Target] = true;
        }

        for (int i = 0; i < source.Length; i++)
        {
            if (!sourceIsLinked[i])
            {
                CountLink(source[i], Empty);
            }
        }

        for (int j = 0; j < target.Length; j++)
        {
            if (!targetIsLinked[j])
            {
                CountLink(Empty, target[j]);
            }
        }
    }

    /// <summary>How often two words were linked. Either may be <see cref="Empty"/>.</summary>
    public int LinkCount(int source, int target) => _linkCounts.GetValueOrDefault(Key(source, target));

    /// <summary>
    /// The lexical weights of a pair whose links have been counted. Each is a product over one side's words of the mean
    /// probability of the word given those that it is linked to. Gaps are left out.
    /// </summary>
    public LexicalWeights LexicalWeightsOf(
        ReadOnlySpan<int> source,
        ReadOnlySpan<int> target,
        ReadOnlySpan<WordLink> links
    )
    {
        Span<RunningMean> sourceProbs = stackalloc RunningMean[source.Length];
        Span<RunningMean> targetProbs = stackalloc RunningMean[target.Length];
        foreach (WordLink link in links)
        {
            int sourceWord = source[link.Source];
            int targetWord = target[link.Target];
            double count = _linkCounts[Key(sourceWord, targetWord)];
            sourceProbs[link.Source].Add(count / _targetTotals[targetWord]);
            targetProbs[link.Target].Add(count / _sourceTotals[sourceWord]);
        }

        double inverse = 1;
        for (int i = 0; i < source.Length; i++)
        {
            inverse *= sourceProbs[i].IsEmpty ? UnlinkedSourceProb(source[i]) : sourceProbs[i].Mean;
        }

        double direct = 1;
        for (int j = 0; j < target.Length; j++)
        {
            direct *= targetProbs[j].IsEmpty ? UnlinkedTargetProb(target[j]) : targetProbs[j].Mean;
        }

        return new LexicalWeights((float)Math.Log(inverse), (float)Math.Log(direct));
    }

    // Mixing loses nothing, and spreads the keys: a dictionary would hash the bare pair by XORing its two ids.
    private static ulong Key(int source, int target) => SeededRandom.Mix(((ulong)source << 32) | (uint)target);

    private double UnlinkedSourceProb(int word) =>
        GapMarkers.IsGap(word) ? 1 : (double)_linkCounts[Key(word, Empty)] / _targetTotals[Empty];

    private double UnlinkedTargetProb(int word) =>
        GapMarkers.IsGap(word) ? 1 : (double)_linkCounts[Key(Empty, word)] / _sourceTotals[Empty];

    private void CountLink(int source, int target)
    {
        CollectionsMarshal.GetValueRefOrAddDefault(_linkCounts, Key(source, target), out _)++;
        _sourceTotals[source]++;
        _targetTotals[target]++;
    }

    private struct RunningMean
    {
        private double _sum;
        private int _count;

        public readonly bool IsEmpty => _count == 0;

        public readonly double Mean => _sum / _count;

        public void Add(double value)
        {
            _sum += value;
            _count++;
        }
    }
}
