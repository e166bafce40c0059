using Cluster.Engine.Learning.Corpora;
using Cluster.Engine.Models;
using Cluster.Engine.Work;
using Cluster.Engine.Work.Memory;

namespace Cluster.Engine.Systems.Stack.IbmModels;

/// <summary>
/// Sorts words into classes by the exchange algorithm: each word in turn moves to the class that makes the text most
/// likely under p(class | previous class) p(word | class). It starts from the words' ranks, so it needs no seed.
/// </summary>
internal sealed class WordClasses
{
    /// <summary>Class 0 is kept for the edge of a sentence, and for words that training never saw.</summary>
    public const int Count = 32;

    private const int Rounds = 6;

    private readonly byte[] _classOf;
    private readonly int[] _sizes = new int[Count];
    private readonly int[] _bigrams = new int[Count * Count];
    private readonly double[] _smallGains =
    [
        0,
        .. Enumerable.Range(1, 1 << 16).Select(count => count * Math.Log(count)),
    ];

    // For the word that is moving: how often each class precedes and follows it, and how often it follows itself.
    private readonly int[] _before = new int[Count];
    private readonly int[] _after = new int[Count];
    private int _repeats;

    private WordClasses(int words) =>
        _classOf = [
            .. Enumerable
                .Range(0, words)
                .Select(word => (byte)(word < Vocabulary.FirstWord ? 0 : 1 + (word % (Count - 1)))),
        ];

    /// <summary>The class of each word.</summary>
    public static byte[] Learn(EncodedText text, WorkContext work)
    {
        var classes = new WordClasses(text.Vocabulary.Count);
        int[] counts = text.CountWords(text.Vocabulary.Count);
        int[] ends = new int[counts.Length];
        for (int word = 1; word < ends.Length; word++)
        {
            ends[word] = ends[word - 1] + counts[word - 1];
        }

        Block<(int Before, int After)> neighbours = work.Allocate<(int, int)>(text.WordCount);
        for (int sentence = 0; sentence < text.Count; sentence++)
        {
            ReadOnlySpan<int> words = text[sentence];
            int previous = Vocabulary.SentenceStart;
            for (int i = 0; i < words.Length; previous = words[i++])
            {
                neighbours[ends[words[i]]++] = (previous, i + 1 < words.Length ? words[i + 1] : Vocabulary.SentenceEnd);
                classes._bigrams[(classes._classOf[previous] * Count) + classes._classOf[words[i]]]++;
                classes._sizes[classes._classOf[words[i]]]++;
            }

            classes._bigrams[classes._classOf[previous] * Count]++;
        }

        for (int round = 0; round < Rounds; round++)
        {
            work.Cancellation.ThrowIfCancellationRequested();
            for (int word = Vocabulary.FirstWord; word < counts.Length; word++)
            {
                classes.Move(word, neighbours.Span[(ends[word] - counts[word])..ends[word]]);
            }
        }

        return classes._classOf;
    }

    private void Move(int word, ReadOnlySpan<(int Before, int After)> neighbours)
    {
        Array.Clear(_before);
        Array.Clear(_after);
        _repeats = 0;
        foreach ((int before, int after) in neighbours)
        {
            _before[_classOf[before]] += before == word ? 0 : 1;
            _after[_classOf[after]] += after == word ? 0 : 1;
            _repeats += after == word ? 1 : 0;
        }

        Change(_classOf[word], -1, neighbours.Length);
        double best = double.NegativeInfinity;
        for (int to = 1; to < Count; to++)
        {
            double gain =
                Gain(_bigrams[(to * Count) + to], _before[to] + _after[to] + _repeats)
                - (2 * Gain(_sizes[to], neighbours.Length));
            for (int other = 0; other < Count; other++)
            {
                gain +=
                    other == to
                        ? 0
                        : Gain(_bigrams[(other * Count) + to], _before[other])
                            + Gain(_bigrams[(to * Count) + other], _after[other]);
            }

            if (gain > best)
            {
                (best, _classOf[word]) = (gain, (byte)to);
            }
        }

        Change(_classOf[word], 1, neighbours.Length);
    }

    private void Change(int of, int sign, int occurrences)
    {
        _sizes[of] += sign * occurrences;
        _bigrams[(of * Count) + of] += sign * _repeats;
        for (int other = 0; other < Count; other++)
        {
            _bigrams[(other * Count) + of] += sign * _before[other];
            _bigrams[(of * Count) + other] += sign * _after[other];
        }
    }

    /// <summary>How much n log n grows when a count does.</summary>
    private double Gain(int count, int added) => added == 0 ? 0 : TimesLog(count + added) - TimesLog(count);

    private double TimesLog(int count) => count < _smallGains.Length ? _smallGains[count] : count * Math.Log(count);
}
