using Cluster.Engine.Learning.Corpora;
using Cluster.Engine.Models;
using Cluster.Engine.Work;
using Cluster.Engine.Work.Memory;

namespace Cluster.Engine.Systems.Stack.IbmModels;

/// <summary>
/// Sorts the words of a text into the classes on which Model 4's distortions depend, by the exchange algorithm. Each
/// word in turn moves to the class that makes the text most likely under the bigram model p(class | previous class)
/// p(word | class). Apart from a constant, that log likelihood is the sum of n log n over the counts of class bigrams,
/// less twice the same sum over the counts of classes. Words start in classes by their ids, so no seed is needed.
/// </summary>
internal sealed class WordClasses
{
    public const int Count = 32;

    /// <summary>The class that is kept for the edges of a sentence, and for words that training never saw.</summary>
    public const int Boundary = 0;

    private const int FirstWordClass = Boundary + 1;
    private const int Rounds = 6;

    // Up to this count, n log n is looked up.
    private const int LargestTabulatedCount = 1 << 16;

    private readonly byte[] _classOfWord;
    private readonly int[] _classCounts = new int[Count];
    private readonly int[] _bigramCounts = new int[Count * Count];
    private readonly double[] _nLogNTable = new double[LargestTabulatedCount + 1];

    // For the word that is moving: how often it occurs, how often it follows itself, and how often another word of
    // each class precedes and follows it.
    private readonly int[] _precededBy = new int[Count];
    private readonly int[] _followedBy = new int[Count];
    private int _occurrences;
    private int _repeats;

    private WordClasses(int wordCount)
    {
        _classOfWord = new byte[wordCount];
        for (int word = Vocabulary.FirstWord; word < wordCount; word++)
        {
            _classOfWord[word] = (byte)(FirstWordClass + (word % (Count - FirstWordClass)));
        }

        for (int n = 1; n <= LargestTabulatedCount; n++)
        {
            _nLogNTable[n] = n * Math.Log(n);
        }
    }

    /// <summary>Returns the class of each word of a text's vocabulary.</summary>
    public static byte[] Learn(EncodedText text, WorkContext work)
    {
        int[] wordCounts = text.CountWords(text.Vocabulary.Count);
        int[] starts = new int[wordCounts.Length];
        for (int word = 1; word < starts.Length; word++)
        {
            starts[word] = starts[word - 1] + wordCounts[word - 1];
        }

        Block<Neighbours> neighbours = ListNeighbours(text, starts, work);
        var classes = new WordClasses(text.Vocabulary.Count);
        classes.CountClasses(text);
        for (int round = 0; round < Rounds; round++)
        {
            work.Cancellation.ThrowIfCancellationRequested();
            for (int word = Vocabulary.FirstWord; word < wordCounts.Length; word++)
            {
                classes.MoveToBestClass(word, neighbours.Span.Slice(starts[word], wordCounts[word]));
            }
        }

        return classes._classOfWord;
    }

    /// <summary>
    /// The neighbours of every occurrence in a text. Each word's lie together, from its index in
    /// <paramref name="starts"/>.
    /// </summary>
    private static Block<Neighbours> ListNeighbours(EncodedText text, int[] starts, WorkContext work)
    {
        Block<Neighbours> neighbours = work.Allocate<Neighbours>(text.WordCount);
        int[] nextPlaces = [.. starts];
        for (int sentence = 0; sentence < text.Count; sentence++)
        {
            ReadOnlySpan<int> words = text[sentence];
            for (int i = 0; i < words.Length; i++)
            {
                int before = i > 0 ? words[i - 1] : Vocabulary.SentenceStart;
                int after = i + 1 < words.Length ? words[i + 1] : Vocabulary.SentenceEnd;
                neighbours[nextPlaces[words[i]]] = new Neighbours(before, after);
                nextPlaces[words[i]]++;
            }
        }

        return neighbours;
    }

    private static int Bigram(int firstClass, int secondClass) => (firstClass * Count) + secondClass;

    private void CountClasses(EncodedText text)
    {
        for (int sentence = 0; sentence < text.Count; sentence++)
        {
            int previousClass = Boundary;
            foreach (int word in text[sentence])
            {
                int wordClass = _classOfWord[word];
                _bigramCounts[Bigram(previousClass, wordClass)]++;
                _classCounts[wordClass]++;
                previousClass = wordClass;
            }

            _bigramCounts[Bigram(previousClass, Boundary)]++;
        }
    }

    /// <summary>Takes a word out of its class, and puts it into the one where the likelihood gains most.</summary>
    private void MoveToBestClass(int word, ReadOnlySpan<Neighbours> occurrences)
    {
        CountNeighbours(word, occurrences);
        AddToCounts(_classOfWord[word], sign: -1);
        double bestGain = double.NegativeInfinity;
        for (int candidate = FirstWordClass; candidate < Count; candidate++)
        {
            double gain = GainOfJoining(candidate);
            if (gain > bestGain)
            {
                bestGain = gain;
                _classOfWord[word] = (byte)candidate;
            }
        }

        AddToCounts(_classOfWord[word], sign: 1);
    }

    private void CountNeighbours(int word, ReadOnlySpan<Neighbours> occurrences)
    {
        Array.Clear(_precededBy);
        Array.Clear(_followedBy);
        _occurrences = occurrences.Length;
        _repeats = 0;
        foreach ((int before, int after) in occurrences)
        {
            if (before != word)
            {
                _precededBy[_classOfWord[before]]++;
            }

            if (after != word)
            {
                _followedBy[_classOfWord[after]]++;
            }
            else
            {
                _repeats++;
            }
        }
    }

    /// <summary>How much the log likelihood grows if the moving word, which is in no class, joins one.</summary>
    private double GainOfJoining(int joined)
    {
        int bigramsWithinClass = _precededBy[joined] + _followedBy[joined] + _repeats;
        double gain =
            Growth(_bigramCounts[Bigram(joined, joined)], bigramsWithinClass)
            - (2 * Growth(_classCounts[joined], _occurrences));
        for (int other = 0; other < Count; other++)
        {
            if (other != joined)
            {
                gain +=
                    Growth(_bigramCounts[Bigram(other, joined)], _precededBy[other])
                    + Growth(_bigramCounts[Bigram(joined, other)], _followedBy[other]);
            }
        }

        return gain;
    }

    /// <summary>Adds the moving word's counts to those of a class, or with a sign of -1 takes them away.</summary>
    private void AddToCounts(int wordClass, int sign)
    {
        _classCounts[wordClass] += sign * _occurrences;
        _bigramCounts[Bigram(wordClass, wordClass)] += sign * _repeats;
        for (int other = 0; other < Count; other++)
        {
            _bigramCounts[Bigram(other, wordClass)] += sign * _precededBy[other];
            _bigramCounts[Bigram(wordClass, other)] += sign * _followedBy[other];
        }
    }

    /// <summary>How much n log n grows when something is added to a count n.</summary>
    private double Growth(int count, int added) => added == 0 ? 0 : NLogN(count + added) - NLogN(count);

    private double NLogN(int n) => n < _nLogNTable.Length ? _nLogNTable[n] : n * Math.Log(n);

    /// <summary>The words on either side of one occurrence of a word.</summary>
    private readonly record struct Neighbours(int Before, int After);
}
