using Cluster.Engine.Primitives;

namespace Cluster.Engine.Learning.Alignment;

/// <summary>One thread's work on sentence pairs: inference in both directions, then counting or choosing links.</summary>
internal sealed class PairAligner(PairCounts pairs, Direction forward, Direction reverse)
{
    private const float WorthCounting = 1e-5f;
    private const float WorthLinking = 0.3f;

    private readonly Trellis _forward = new();
    private readonly Trellis _reverse = new();
    private readonly int[] _slots = new int[Trellis.MaxLength * Trellis.MaxLength];

    public Direction.Counts ForwardCounts { get; } = forward.NewCounts();

    public Direction.Counts ReverseCounts { get; } = reverse.NewCounts();

    public void Infer(ReadOnlySpan<int> source, ReadOnlySpan<int> target, bool withJumps, bool countJumps)
    {
        _forward.Reset(source.Length, target.Length);
        _reverse.Reset(target.Length, source.Length);
        Span<float> targetNormalizers = stackalloc float[target.Length];
        for (int j = 0; j < target.Length; j++)
        {
            _forward.EmptyEmissions[j] = forward.Empty[target[j]];
            targetNormalizers[j] = reverse.Normalizer(target[j]);
        }

        for (int i = 0; i < source.Length; i++)
        {
            _reverse.EmptyEmissions[i] = reverse.Empty[source[i]];
            float normalizer = forward.Normalizer(source[i]);
            Span<PairCounts.Entry> row = pairs.Row(source[i]);
            for (int j = 0; j < target.Length; j++)
            {
                int slot = _slots[(i * target.Length) + j] = PairCounts.Slot(row, target[j]);
                float count = row[slot].Count + Direction.Smoothing;
                _forward.Emission(j, i) = count * normalizer;
                _reverse.Emission(i, j) = count * targetNormalizers[j];
            }
        }

        if (withJumps)
        {
            _forward.InferWithJumps(forward.Jumps, source, countJumps ? ForwardCounts.Jumps : null);
            _reverse.InferWithJumps(reverse.Jumps, target, countJumps ? ReverseCounts.Jumps : null);
        }
        else
        {
            _forward.InferIndependently();
            _reverse.InferIndependently();
        }
    }

    /// <summary>Counts each link by the product of its two posteriors. The empty word counts what its own direction gives it.</summary>
    public void Count(ReadOnlySpan<int> source, ReadOnlySpan<int> target)
    {
        Span<float> targetLinked = stackalloc float[target.Length];
        targetLinked.Clear();
        for (int i = 0; i < source.Length; i++)
        {
            Span<PairCounts.Entry> row = pairs.Row(source[i]);
            float linked = 0;
            for (int j = 0; j < target.Length; j++)
            {
                float agreed = _forward.Posterior(j, i) * _reverse.Posterior(i, j);
                linked += _reverse.Posterior(i, j);
                targetLinked[j] += _forward.Posterior(j, i);
                if (agreed > WorthCounting && row[_slots[(i * target.Length) + j]].Target != 0)
                {
                    Interlocked.Add(
                        ref row[_slots[(i * target.Length) + j]].Gathered,
                        (long)(agreed * PairCounts.Unit)
                    );
                }
            }

            ReverseCounts.Empty[source[i]] += (long)(Math.Max(0, 1 - linked) * PairCounts.Unit);
        }

        for (int j = 0; j < target.Length; j++)
        {
            ForwardCounts.Empty[target[j]] += (long)(Math.Max(0, 1 - targetLinked[j]) * PairCounts.Unit);
        }
    }

    public WordLink[] Link(int sourceLength, int targetLength, Symmetrization method)
    {
        Span<int> sourceOf = stackalloc int[targetLength];
        Span<int> targetOf = stackalloc int[sourceLength];
        ChooseOrigins(_forward, sourceLength, sourceOf);
        ChooseOrigins(_reverse, targetLength, targetOf);
        return Symmetrizer.Combine(sourceOf, targetOf, method);
    }

    private static void ChooseOrigins(Trellis trellis, int givenLength, Span<int> origins)
    {
        for (int j = 0; j < origins.Length; j++)
        {
            origins[j] = -1;
            float best = WorthLinking;
            for (int i = 0; i < givenLength; i++)
            {
                float posterior = trellis.Posterior(j, i);
                if (posterior > best)
                {
                    (best, origins[j]) = (posterior, i);
                }
            }
        }
    }
}
