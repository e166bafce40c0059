using Cluster.Engine.Learning.Alignment;
using Cluster.Engine.Learning.Extraction;

namespace Cluster.Engine.Systems.Stack.IbmModels;

/// <summary>
/// One thread's search for the best alignment of a sentence pair under Model 4. Alignments cannot be summed as
/// Model 2's can, so it climbs from Model 2's best, moving one source word or swapping two while that helps.
/// </summary>
internal sealed class Model4Aligner(
    AlignedCorpus corpus,
    Model2Trainer model2,
    byte[] sourceClasses,
    byte[] targetClasses
)
{
    private const int MaxSweeps = 3;

    // A change that costs the translations this many nats is seldom repaid, and scoring it takes most of the time.
    private const float MaxLoss = 4;

    // Target positions count from 1 here, and 0 is the empty word.
    private const int Positions = WordAligner.MaxLength + 1;

    private readonly int[] _alignment = new int[WordAligner.MaxLength];
    private readonly int[] _entries = new int[WordAligner.MaxLength * Positions];
    private readonly float[] _inverse = new float[WordAligner.MaxLength * Positions];
    private readonly (int First, int Last, int Sum, int Count)[] _cepts = new (int, int, int, int)[Positions];
    private readonly int[] _events = new int[2 * Positions];
    private int _pair;

    /// <summary>Starts on a pair.</summary>
    public void Start(int pair)
    {
        _pair = pair;
        ReadOnlySpan<int> source = corpus.Source[pair],
            target = corpus.Target[pair];
        model2.Align(pair, _alignment);
        for (int j = 0; j < source.Length; j++)
        {
            _alignment[j]++;
            for (int i = 0; i <= target.Length; i++)
            {
                int entry = _entries[Cell(j, i)] = model2.Translations.Find(
                    source[j],
                    i == 0 ? TranslationCounts.Empty : target[i - 1]
                );
                _inverse[Cell(j, i)] =
                    entry < 0 ? float.NegativeInfinity : MathF.Log(model2.Translations.Inverse(entry));
            }
        }
    }

    public void Climb(float[] logs)
    {
        (int l, int m) = (corpus.Target[_pair].Length, corpus.Source[_pair].Length);
        float best = Score(logs),
            before = float.NegativeInfinity;
        for (int sweep = 0; sweep < MaxSweeps && best > before; sweep++)
        {
            before = best;
            for (int j = 0; j < m; j++)
            {
                for (int i = 0; i <= l; i++)
                {
                    Try(j, i, j, i);
                }

                for (int other = j + 1; other < m; other++)
                {
                    Try(j, _alignment[other], other, _alignment[j]);
                }
            }
        }

        void Try(int j, int i, int other, int otherTo)
        {
            (int was, int otherWas) = (_alignment[j], _alignment[other]);
            float loss =
                _inverse[Cell(j, was)]
                - _inverse[Cell(j, i)]
                + (other == j ? 0 : _inverse[Cell(other, otherWas)] - _inverse[Cell(other, otherTo)]);
            if (i != was && loss < MaxLoss)
            {
                (_alignment[j], _alignment[other]) = (i, otherTo);
                float score = Score(logs);
                (best, _alignment[j], _alignment[other]) = score > best ? (score, i, otherTo) : (best, was, otherWas);
            }
        }
    }

    /// <summary>Adds the current alignment to the counts, which threads share.</summary>
    public void Count(int[] counts)
    {
        int m = corpus.Source[_pair].Length;
        foreach (int index in Events())
        {
            Interlocked.Increment(ref counts[index]);
        }

        Interlocked.Add(ref counts[Model4Layout.Spurious], _cepts[0].Count);
        Interlocked.Add(ref counts[Model4Layout.NoSpurious], Math.Max(0, m - (2 * _cepts[0].Count)));
        for (int j = 0; j < m; j++)
        {
            model2.Translations.Add(_entries[Cell(j, _alignment[j])], 1);
        }
    }

    private static int Cell(int j, int i) => (j * Positions) + i;

    private float Score(float[] logs)
    {
        int m = corpus.Source[_pair].Length;
        float score = 0;
        foreach (int index in Events())
        {
            score += logs[index];
        }

        for (int j = 0; j < m; j++)
        {
            score += _inverse[Cell(j, _alignment[j])];
        }

        return score + Model4Layout.Empty(logs, _cepts[0].Count, m);
    }

    /// <summary>The fertilities and jumps that the current alignment uses, as indexes of the layout.</summary>
    private ReadOnlySpan<int> Events()
    {
        ReadOnlySpan<int> source = corpus.Source[_pair],
            target = corpus.Target[_pair];
        Array.Clear(_cepts, 0, target.Length + 1);
        int count = 0;
        for (int j = 0; j < source.Length; j++)
        {
            ref (int First, int Last, int Sum, int Count) cept = ref _cepts[_alignment[j]];
            if (cept.Count > 0 && _alignment[j] > 0)
            {
                _events[count++] = Model4Layout.Tail(sourceClasses[source[j]], j - cept.Last);
            }

            cept = (cept.Count == 0 ? j : cept.First, j, cept.Sum + j, cept.Count + 1);
        }

        for (int i = 0, previousClass = 0, centre = -1; i < target.Length; i++)
        {
            (int first, _, int sum, int fertility) = _cepts[i + 1];
            _events[count++] = Model4Layout.Fertility(target[i], fertility);
            if (fertility > 0)
            {
                _events[count++] = Model4Layout.Head(previousClass, sourceClasses[source[first]], first - centre);
                (previousClass, centre) = (
                    targetClasses[target[i]],
                    fertility == 1 ? sum : (sum + fertility - 1) / fertility
                );
            }
        }

        return _events.AsSpan(0, count);
    }
}
