using Cluster.Engine.Learning.Corpora;
using Cluster.Engine.Models;
using Cluster.Engine.Models.LanguageModels;
using Cluster.Engine.Work;
using Cluster.Engine.Work.Memory;

namespace Cluster.Engine.Learning.Ngrams;

/// <summary>N-grams of one length in order of context, with their counts and their suffixes in the level below.</summary>
internal sealed record CountedLevel(NgramLevel Ngrams, Block<int> Counts, Block<int> Suffix);

/// <summary>
/// Counts n-grams by refining one array of text positions. The occurrences of each n-gram are a run in that array;
/// sorting a run by the next word splits it into the runs of the (n+1)-grams. Runs are independent, so they
/// are sorted on every thread, and no hash table is needed.
/// </summary>
internal sealed class NgramCounter
{
    private const int PositionsPerShare = 1 << 16;

    private readonly WorkContext _work;
    private readonly Block<int> _text;

    // A position in the low half; the high half holds the word being sorted on.
    private readonly Block<long> _positions;
    private Block<int> _runStarts;
    private Block<int> _ngramAt;

    private NgramCounter(EncodedText text, WorkContext work)
    {
        _work = work;
        _text = work.Allocate<int>(checked(text.WordCount + (2 * text.Count)));
        for (int sentence = 0, at = 0; sentence < text.Count; sentence++)
        {
            _text[at++] = Vocabulary.SentenceStart;
            text[sentence].CopyTo(_text.Span[at..]);
            at += text[sentence].Length;
            _text[at++] = Vocabulary.SentenceEnd;
        }

        _positions = work.Allocate<long>(_text.Length);
        _ngramAt = _text;
    }

    public static CountedLevel[] Count(EncodedText text, int order, WorkContext work)
    {
        var counter = new NgramCounter(text, work);
        var levels = new CountedLevel[order];
        levels[0] = counter.CountWords(text.Vocabulary.Count);
        for (int n = 1; n < order; n++)
        {
            levels[n] = counter.Extend(levels[n - 1], n);
        }

        return levels;
    }

    private CountedLevel CountWords(int vocabularySize)
    {
        var level = new CountedLevel(
            new NgramLevel(vocabularySize, _work),
            _work.Allocate<int>(vocabularySize),
            default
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

        int[] next = [.. _runStarts.Span];
        for (int position = 0; position < _text.Length; position++)
        {
            _positions[next[_text[position]]++] = position;
        }

        return level;
    }

    private CountedLevel Extend(CountedLevel contexts, int length)
    {
        List<int> shares = Shares(contexts.Counts);
        int[] firstOfShare = new int[shares.Count];
        _work.For(shares.Count - 1, share =>
            firstOfShare[share + 1] = SortRuns(contexts, shares[share], shares[share + 1], length)
        );
        for (int share = 1; share < firstOfShare.Length; share++)
        {
            firstOfShare[share] += firstOfShare[share - 1];
        }

        int count = firstOfShare[^1];
        var level = new CountedLevel(
            new NgramLevel(count, _work),
            _work.Allocate<int>(count),
            _work.Allocate<int>(count)
        );
        Block<int> runStarts = _work.Allocate<int>(count);
        Block<int> ngramAt = _work.Allocate<int>(_text.Length);
        _work.For(shares.Count - 1, share =>
        {
            int id = firstOfShare[share] - 1;
            for (int context = shares[share]; context < shares[share + 1]; context++)
            {
                Span<long> run = Run(contexts, context);
                for (int i = 0; i < run.Length; i++)
                {
                    if (i == 0 || run[i] >> 32 != run[i - 1] >> 32)
                    {
                        level.Ngrams.Context[++id] = context;
                        level.Ngrams.Word[id] = (int)(run[i] >> 32);
                        level.Suffix[id] = _ngramAt[(int)run[i] + 1];
                        runStarts[id] = _runStarts[context] + i;
                    }

                    level.Counts[id]++;
                    ngramAt[(int)run[i]] = id;
                }
            }
        });
        (_runStarts, _ngramAt) = (runStarts, ngramAt);
        return level;
    }

    /// <summary>Sorts each context's occurrences by the word after it, and returns the number of distinct extensions.</summary>
    private int SortRuns(CountedLevel contexts, int from, int to, int length)
    {
        int distinct = 0;
        for (int context = from; context < to; context++)
        {
            Span<long> run = Run(contexts, context);
            foreach (ref long entry in run)
            {
                entry = ((long)_text[(int)entry + length] << 32) | (uint)entry;
            }

            run.Sort();
            for (int i = 0; i < run.Length; i++)
            {
                distinct += i == 0 || run[i] >> 32 != run[i - 1] >> 32 ? 1 : 0;
            }
        }

        return distinct;
    }

    private Span<long> Run(CountedLevel contexts, int context) =>
        contexts.Ngrams.Word[context] == Vocabulary.SentenceEnd
            ? []
            : _positions.Span.Slice(_runStarts[context], contexts.Counts[context]);

    private static List<int> Shares(Block<int> counts)
    {
        var bounds = new List<int> { 0 };
        for (int context = 0, size = 0; context < counts.Length; context++)
        {
            size += counts[context];
            if (size >= PositionsPerShare || context == counts.Length - 1)
            {
                bounds.Add(context + 1);
                size = 0;
            }
        }

        return bounds;
    }
}
