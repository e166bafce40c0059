using Cluster.Engine.Learning.Extraction;
using Cluster.Engine.Models;
using Cluster.Engine.Primitives;
using Cluster.Engine.Work;
using Cluster.Engine.Work.Memory;

namespace Cluster.Engine.Systems.Stack.IbmModels;

/// <summary>
/// How often each target word produced each source word. A source word is paired only with the empty word and with the
/// words that the aligner linked it to, or linked its neighbours to where it had no link. That keeps the table small,
/// and keeps rare words from collecting whatever stands opposite them, as they do when training starts from co-occurrence.
/// </summary>
internal sealed class TranslationCounts
{
    /// <summary>The id of the empty word, which produces the source words that nothing translates.</summary>
    public const int Empty = Vocabulary.Unknown;

    /// <summary>The fixed-point value of one count, which makes sums independent of the order of the threads.</summary>
    public const float Unit = 1 << 20;

    // What is kept of a link that the models do not choose, so that no pair becomes impossible.
    private const float LinkShare = 0.1f;

    // Added to a word's total, for the translations that were never seen.
    private const float Unseen = 1f;

    // The aligner prefers single links, so it often links only one character of a Chinese word. The others are this near.
    private const int Reach = 2;

    private readonly int[] _rowStarts;
    private readonly Block<int> _targets;
    private readonly Block<float> _links;
    private readonly Block<float> _counts;
    private readonly Block<long> _gathered;
    private readonly double[] _sourceTotals;
    private readonly double[] _targetTotals;

    /// <summary>Starts from the links.</summary>
    public TranslationCounts(AlignedCorpus corpus, WorkContext work)
    {
        _sourceTotals = new double[corpus.Source.Vocabulary.Count];
        _targetTotals = new double[corpus.Target.Vocabulary.Count];
        _rowStarts = new int[_sourceTotals.Length + 1];
        _targets = ListPairs(corpus, _rowStarts, work);
        _links = work.Allocate<float>(_rowStarts[^1]);
        _counts = work.Allocate<float>(_rowStarts[^1]);
        _gathered = work.Allocate<long>(_rowStarts[^1]);
        ForEachCandidate(corpus, (source, target, share, linked) =>
        {
            int entry = Find(source, target);
            Add(entry, share);
            _links[entry] += linked ? share : 0;
        });
        Advance();
    }

    /// <summary>A source word's entries, from the first, which is the empty word's, up to the end.</summary>
    public (int First, int End) Row(int source) => (_rowStarts[source], _rowStarts[source + 1]);

    /// <summary>The entry of a pair, or a negative number.</summary>
    public int Find(int source, int target) =>
        _targets.Span[_rowStarts[source].._rowStarts[source + 1]].BinarySearch(target) is >= 0 and int index
            ? _rowStarts[source] + index
            : -1;

    public int Target(int entry) => _targets[entry];

    /// <summary>t(source | target).</summary>
    public float Inverse(int entry) => (float)(_counts[entry] / (_targetTotals[_targets[entry]] + Unseen));

    /// <summary>p(target | source).</summary>
    public float Direct(int source, int entry) => (float)(_counts[entry] / _sourceTotals[source]);

    /// <summary>Counts for the next round. Thread-safe.</summary>
    public void Add(int entry, float count) => Interlocked.Add(ref _gathered[entry], (long)(count * Unit));

    /// <summary>Makes the gathered counts current.</summary>
    public void Advance()
    {
        Array.Clear(_sourceTotals);
        Array.Clear(_targetTotals);
        for (int source = 0; source < _sourceTotals.Length; source++)
        {
            for ((int entry, int end) = Row(source); entry < end; entry++)
            {
                // Any word may come from the empty word, so that every sentence pair has an alignment.
                _counts[entry] =
                    (_gathered[entry] / Unit) + (LinkShare * _links[entry]) + (_targets[entry] == Empty ? 0.01f : 0);
                _sourceTotals[source] += _counts[entry];
                _targetTotals[_targets[entry]] += _counts[entry];
            }
        }

        _gathered.Span.Clear();
    }

    /// <summary>The distinct target words of each source word in order, one row after another.</summary>
    private static Block<int> ListPairs(AlignedCorpus corpus, int[] rowStarts, WorkContext work)
    {
        int[] ends = new int[rowStarts.Length];
        ForEachCandidate(corpus, (source, target, _, _) => ends[source + 1] += target == Empty ? 0 : 1);

        // Each row has one more place, which stays zero for the empty word.
        for (int source = 1; source < ends.Length; source++)
        {
            ends[source] += ends[source - 1] + 1;
        }

        Block<int> targets = work.Allocate<int>(ends[^1]);
        ForEachCandidate(corpus, (source, target, _, _) =>
        {
            if (target != Empty)
            {
                targets[ends[source]++] = target;
            }
        });
        for (
            int source = 0, start = 0, kept = 0;
            source + 1 < ends.Length;
            start = ends[source] + 1, rowStarts[++source] = kept
        )
        {
            Span<int> row = targets.Span[start..(ends[source] + 1)];
            row.Sort();
            foreach (int target in row)
            {
                if (kept == rowStarts[source] || targets[kept - 1] != target)
                {
                    targets[kept++] = target;
                }
            }
        }

        return targets;
    }

    /// <summary>Shares each source word of the corpus among the words that may have produced it, and says which of those it is linked to.</summary>
    private static void ForEachCandidate(AlignedCorpus corpus, Action<int, int, float, bool> visit)
    {
        for (int pair = 0; pair < corpus.Count; pair++)
        {
            ReadOnlySpan<int> source = corpus.Source[pair],
                target = corpus.Target[pair];
            ReadOnlySpan<WordLink> links = corpus.Links[pair];
            for (int j = 0, first = 0, end = 0; j < source.Length; j++, first = end)
            {
                while (end < links.Length && links[end].Source == j)
                {
                    end++;
                }

                bool linked = end > first;
                ReadOnlySpan<WordLink> near = linked
                    ? links[first..end]
                    : links[
                        (first > 0 && j - links[first - 1].Source <= Reach ? first - 1 : first)..(
                            end < links.Length && links[end].Source - j <= Reach ? end + 1 : end
                        )
                    ];
                foreach (WordLink link in near)
                {
                    visit(source[j], target[link.Target], 1f / (near.Length + (linked ? 0 : 1)), linked);
                }

                if (!linked)
                {
                    visit(source[j], Empty, 1f / (near.Length + 1), false);
                }
            }
        }
    }
}
