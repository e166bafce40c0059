using Cluster.Engine.Learning.Extraction;
using Cluster.Engine.Models;
using Cluster.Engine.Work;
using Cluster.Engine.Work.Memory;

namespace Cluster.Engine.Systems.Stack.IbmModels;

/// <summary>
/// The word translation table of an IBM model in training: how often each target word produced each source word. It is
/// sparse, with an entry only for the <see cref="TranslationCandidates"/>, which are the pairs that the word aligner
/// linked or that lie next to its links. A source word's entries lie in one row, sorted by target word, so the empty
/// word's is first. Probabilities come from the last round's counts, while threads gather those of the next.
/// </summary>
internal sealed class TranslationCounts
{
    /// <summary>
    /// The id of the empty word, which produces the source words that nothing translates. It borrows the unknown word's
    /// id, 0, which is free because the vocabulary has every word of the corpus.
    /// </summary>
    public const int EmptyWord = Vocabulary.Unknown;

    public const int NoEntry = -1;

    // Every round keeps this share of the aligner's links, so that a pair which the model never chooses stays possible.
    private const float LinkShare = 0.1f;

    // Any source word may come from the empty word, so that every sentence pair has an alignment.
    private const float LeastEmptyWordCount = 0.01f;

    // Added to a target word's total, for the translations that were never seen.
    private const float UnseenCount = 1f;

    private readonly int[] _rowStarts;

    // For each entry: its target word, the aligner's count, the last round's count, and the next one's in fixed point.
    private readonly Block<int> _targets;
    private readonly Block<float> _linkCounts;
    private readonly Block<float> _counts;
    private readonly Block<long> _nextCounts;

    private readonly double[] _sourceTotals;
    private readonly double[] _targetTotals;

    /// <summary>Starts with each source word of the corpus shared equally among its candidates.</summary>
    public TranslationCounts(AlignedCorpus corpus, WorkContext work)
    {
        _sourceTotals = new double[corpus.Source.Vocabulary.Count];
        _targetTotals = new double[corpus.Target.Vocabulary.Count];
        _rowStarts = new int[_sourceTotals.Length + 1];
        _targets = ListCandidates(corpus, _rowStarts, work);
        SortAndRemoveRepeats(_targets.Span, _rowStarts);

        int entryCount = _rowStarts[^1];
        _linkCounts = work.Allocate<float>(entryCount);
        _counts = work.Allocate<float>(entryCount);
        _nextCounts = work.Allocate<long>(entryCount);
        TranslationCandidates.ForEach(corpus, CountCandidate);
        FinishRound();
    }

    /// <summary>A source word's entry for the empty word.</summary>
    public int EmptyWordEntry(int source) => _rowStarts[source];

    /// <summary>A source word's other entries.</summary>
    public IEnumerable<int> WordEntries(int source)
    {
        int first = EmptyWordEntry(source) + 1;
        return Enumerable.Range(first, _rowStarts[source + 1] - first);
    }

    /// <summary>The entry of a pair of words, or <see cref="NoEntry"/>.</summary>
    public int Find(int source, int target)
    {
        int rowStart = _rowStarts[source];
        int index = _targets.Span[rowStart.._rowStarts[source + 1]].BinarySearch(target);
        return index >= 0 ? rowStart + index : NoEntry;
    }

    public int TargetOf(int entry) => _targets[entry];

    /// <summary>The probability t(source | target).</summary>
    public float Inverse(int entry) => (float)(_counts[entry] / (_targetTotals[_targets[entry]] + UnseenCount));

    /// <summary>The probability p(target | source).</summary>
    public float Direct(int source, int entry) => (float)(_counts[entry] / _sourceTotals[source]);

    /// <summary>Adds to an entry's count for the next round. Threads may call it at the same time.</summary>
    public void Add(int entry, float count) => FixedPointCounts.Add(ref _nextCounts[entry], count);

    /// <summary>Makes the gathered counts those from which probabilities come, and starts to gather anew.</summary>
    public void FinishRound()
    {
        Array.Clear(_sourceTotals);
        Array.Clear(_targetTotals);
        for (int source = 0; source < _sourceTotals.Length; source++)
        {
            for (int entry = _rowStarts[source]; entry < _rowStarts[source + 1]; entry++)
            {
                float count = FixedPointCounts.ToFloat(_nextCounts[entry]) + (LinkShare * _linkCounts[entry]);
                if (_targets[entry] == EmptyWord)
                {
                    count += LeastEmptyWordCount;
                }

                _counts[entry] = count;
                _sourceTotals[source] += count;
                _targetTotals[_targets[entry]] += count;
            }
        }

        _nextCounts.Span.Clear();
    }

    /// <summary>
    /// Lists the candidates of each source word in a row, with repeats, and fills in where the rows start.
    /// </summary>
    private static Block<int> ListCandidates(AlignedCorpus corpus, int[] rowStarts, WorkContext work)
    {
        int[] wordCounts = new int[rowStarts.Length - 1];
        TranslationCandidates.ForEach(corpus, (source, target, _, _) =>
        {
            if (target != EmptyWord)
            {
                wordCounts[source]++;
            }
        });

        // Each row has one place more. It is never written, and so keeps the zero that is the empty word.
        for (int source = 0; source < wordCounts.Length; source++)
        {
            rowStarts[source + 1] = rowStarts[source] + wordCounts[source] + 1;
        }

        Block<int> targets = work.Allocate<int>(rowStarts[^1]);
        int[] nextPlaces = [.. rowStarts];
        TranslationCandidates.ForEach(corpus, (source, target, _, _) =>
        {
            if (target != EmptyWord)
            {
                targets[nextPlaces[source]] = target;
                nextPlaces[source]++;
            }
        });
        return targets;
    }

    /// <summary>Sorts each row and keeps each of its words once. The rows move up to close the gaps.</summary>
    private static void SortAndRemoveRepeats(Span<int> targets, int[] rowStarts)
    {
        int kept = 0;
        for (int source = 0; source < rowStarts.Length - 1; source++)
        {
            Span<int> row = targets[rowStarts[source]..rowStarts[source + 1]];
            row.Sort();
            rowStarts[source] = kept;
            foreach (int target in row)
            {
                bool isRepeat = kept > rowStarts[source] && targets[kept - 1] == target;
                if (!isRepeat)
                {
                    targets[kept] = target;
                    kept++;
                }
            }
        }

        rowStarts[^1] = kept;
    }

    private void CountCandidate(int source, int target, float share, bool isLinked)
    {
        int entry = Find(source, target);
        Add(entry, share);
        if (isLinked)
        {
            _linkCounts[entry] += share;
        }
    }
}
