using System.Runtime.CompilerServices;
using Cluster.Engine.Learning.Corpora;
using Cluster.Engine.Models;
using Cluster.Engine.Models.LanguageModels;
using Cluster.Engine.Work;
using Cluster.Engine.Work.Memory;

namespace Cluster.Engine.Learning.Ngrams;

/// <summary>
/// Counts the n-grams of a text, one length after another, by sorting an array of its positions much as a suffix array
/// is built. The occurrences of each n-gram form a <em>run</em> in that array. Sorting a run by the word that comes
/// next splits it into the runs of the (n+1)-grams that have it as their context. Runs are independent, so they are
/// sorted on every thread, and no hash table is needed.
/// </summary>
internal sealed class NgramCounter
{
    private const int OccurrencesPerShare = 1 << 16;

    private readonly WorkContext _work;

    // All the sentences end to end, each between a start and an end marker.
    private readonly Block<int> _text;

    // An occurrence is one long, so that it sorts fast. The low half is the position in the text at which the n-gram
    // starts, and the high half is the word that it was last sorted by.
    private readonly Block<long> _occurrences;

    // For the level that was counted last: where each n-gram's run starts, and the n-gram at each position of the text.
    private Block<int> _runStarts;
    private Block<int> _ngramAt;

    private NgramCounter(EncodedText text, WorkContext work)
    {
        _work = work;
        _text = WithMarkers(text, work);
        _occurrences = work.Allocate<long>(_text.Length);

        // A unigram's index is its word's id.
        _ngramAt = _text;
    }

    /// <summary>Returns a level for each length from 1 to <paramref name="order"/>.</summary>
    public static CountedLevel[] Count(EncodedText text, int order, WorkContext work)
    {
        var counter = new NgramCounter(text, work);
        var levels = new CountedLevel[order];
        levels[0] = counter.CountUnigrams(text.Vocabulary.Count);
        for (int contextLength = 1; contextLength < order; contextLength++)
        {
            levels[contextLength] = counter.CountExtensions(levels[contextLength - 1], contextLength);
        }

        return levels;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static long Occurrence(int position, int word) => ((long)word << 32) | (uint)position;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int PositionOf(long occurrence) => (int)occurrence;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int WordOf(long occurrence) => (int)(occurrence >> 32);

    /// <summary>Whether an occurrence in a sorted run is the first with its next word.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool StartsExtension(Span<long> run, int index) =>
        index == 0 || WordOf(run[index]) != WordOf(run[index - 1]);

    private static Block<int> WithMarkers(EncodedText text, WorkContext work)
    {
        const int MarkersPerSentence = 2;
        Block<int> marked = work.Allocate<int>(checked(text.WordCount + (MarkersPerSentence * text.Count)));
        Span<int> free = marked.Span;
        for (int sentence = 0; sentence < text.Count; sentence++)
        {
            ReadOnlySpan<int> words = text[sentence];
            free[0] = Vocabulary.SentenceStart;
            words.CopyTo(free[1..]);
            free[words.Length + 1] = Vocabulary.SentenceEnd;
            free = free[(words.Length + MarkersPerSentence)..];
        }

        return marked;
    }

    /// <summary>Cuts a level's n-grams into shares for threads, each with about as many occurrences.</summary>
    private static List<Share> CutIntoShares(Block<int> counts)
    {
        var shares = new List<Share>();
        int first = 0;
        int occurrences = 0;
        for (int context = 0; context < counts.Length; context++)
        {
            occurrences += counts[context];
            if (occurrences >= OccurrencesPerShare || context == counts.Length - 1)
            {
                shares.Add(new Share(first, context + 1));
                first = context + 1;
                occurrences = 0;
            }
        }

        return shares;
    }

    /// <summary>Makes a run for each word, by a counting sort of all the positions.</summary>
    private CountedLevel CountUnigrams(int vocabularySize)
    {
        var level = new CountedLevel(
            new NgramLevel(vocabularySize, _work),
            Counts: _work.Allocate<int>(vocabularySize),
            Suffix: default
        );
        foreach (int word in _text)
        {
            level.Counts[word]++;
        }

        _runStarts = _work.Allocate<int>(vocabularySize);
        for (int word = 1; word < vocabularySize; word++)
        {
            level.Ngrams.Word[word] = word;
            _runStarts[word] = _runStarts[word - 1] + level.Counts[word - 1];
        }

        int[] nextFree = [.. _runStarts.Span];
        for (int position = 0; position < _text.Length; position++)
        {
            int word = _text[position];
            _occurrences[nextFree[word]] = position;
            nextFree[word]++;
        }

        return level;
    }

    /// <summary>
    /// Counts the n-grams that are one word longer than <paramref name="contexts"/>. A first pass sorts the runs and
    /// finds how many there are, so that the second can write each share's n-grams straight to their place.
    /// </summary>
    private CountedLevel CountExtensions(CountedLevel contexts, int contextLength)
    {
        List<Share> shares = CutIntoShares(contexts.Counts);
        int[] ngramsInShare = new int[shares.Count];
        _work.For(shares.Count, share => ngramsInShare[share] = SortRuns(contexts, shares[share], contextLength));

        int[] firstNgramOfShare = new int[shares.Count];
        int count = 0;
        for (int share = 0; share < shares.Count; share++)
        {
            firstNgramOfShare[share] = count;
            count += ngramsInShare[share];
        }

        var level = new CountedLevel(
            new NgramLevel(count, _work),
            Counts: _work.Allocate<int>(count),
            Suffix: _work.Allocate<int>(count)
        );
        var next = new NextLevel(level, _work.Allocate<int>(count), _work.Allocate<int>(_text.Length));
        _work.For(shares.Count, share => SplitRuns(contexts, shares[share], firstNgramOfShare[share], next));
        _runStarts = next.RunStarts;
        _ngramAt = next.NgramAt;
        return level;
    }

    /// <summary>Sorts each context's run by the word after it, and returns the number of distinct extensions.</summary>
    private int SortRuns(CountedLevel contexts, Share share, int contextLength)
    {
        int extensions = 0;
        for (int context = share.FirstContext; context < share.EndContext; context++)
        {
            Span<long> run = RunToExtend(contexts, context);
            foreach (ref long occurrence in run)
            {
                int position = PositionOf(occurrence);
                occurrence = Occurrence(position, _text[position + contextLength]);
            }

            run.Sort();
            for (int i = 0; i < run.Length; i++)
            {
                extensions += StartsExtension(run, i) ? 1 : 0;
            }
        }

        return extensions;
    }

    /// <summary>Writes an n-gram for each stretch of a sorted run that has the same next word.</summary>
    private void SplitRuns(CountedLevel contexts, Share share, int firstNgram, NextLevel next)
    {
        CountedLevel level = next.Level;
        int ngram = firstNgram - 1;
        for (int context = share.FirstContext; context < share.EndContext; context++)
        {
            Span<long> run = RunToExtend(contexts, context);
            for (int i = 0; i < run.Length; i++)
            {
                int position = PositionOf(run[i]);
                if (StartsExtension(run, i))
                {
                    ngram++;
                    level.Ngrams.Context[ngram] = context;
                    level.Ngrams.Word[ngram] = WordOf(run[i]);
                    level.Suffix[ngram] = _ngramAt[position + 1];
                    next.RunStarts[ngram] = _runStarts[context] + i;
                }

                level.Counts[ngram]++;
                next.NgramAt[position] = ngram;
            }
        }
    }

    /// <summary>A context's occurrences, or none if it ends a sentence, because no n-gram crosses sentences.</summary>
    private Span<long> RunToExtend(CountedLevel contexts, int context) =>
        contexts.Ngrams.Word[context] == Vocabulary.SentenceEnd
            ? []
            : _occurrences.Span.Slice(_runStarts[context], contexts.Counts[context]);

    /// <summary>The consecutive contexts that one thread extends at a time.</summary>
    private readonly record struct Share(int FirstContext, int EndContext);

    /// <summary>The level being written, with what will replace the counter's own two arrays once it is done.</summary>
    private sealed record NextLevel(CountedLevel Level, Block<int> RunStarts, Block<int> NgramAt);
}
