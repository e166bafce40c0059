using Cluster.Engine.Primitives;

namespace Cluster.Engine.Learning.Alignment;

/// <summary>
/// One thread's share of a round of the <see cref="WordAligner"/>. For each sentence pair, first call
/// <see cref="Infer"/>, which finds the posterior of every link in both directions. Then call <see cref="Count"/> to
/// finish the E step of EM, or <see cref="Link"/> to choose the final links. Throughout, <c>i</c> is a position in the
/// source and <c>j</c> one in the target. No sentence may be longer than <see cref="WordAligner.MaxLength"/>.
/// </summary>
/// <param name="pairs">The counts of word pairs, which all threads add to.</param>
/// <param name="forward">The direction in which source words emit target words.</param>
/// <param name="reverse">The direction in which target words emit source words.</param>
internal sealed class PairAligner(PairCounts pairs, DirectionalModel forward, DirectionalModel reverse)
{
    /// <summary>Smaller counts are dropped, because each costs an atomic addition.</summary>
    private const float MinCount = 1e-5f;

    /// <summary>A word whose likeliest link has no higher posterior than this stays unlinked.</summary>
    private const float MinLinkPosterior = 0.3f;

    private readonly Trellis _forwardTrellis = new();
    private readonly Trellis _reverseTrellis = new();

    // Where Infer found each pair of words in its row of the pair counts, so that Count need not search again.
    private readonly int[] _slots = new int[Trellis.MaxLength * Trellis.MaxLength];

    public DirectionalModel.Counts ForwardCounts { get; } = forward.NewCounts();

    public DirectionalModel.Counts ReverseCounts { get; } = reverse.NewCounts();

    /// <summary>Finds the posteriors of a sentence pair's links.</summary>
    /// <param name="source">The source sentence.</param>
    /// <param name="target">The target sentence.</param>
    /// <param name="useHmm">Whether to use the HMM. Otherwise IBM Model 1 is used.</param>
    /// <param name="countJumps">Whether the HMM also adds its expected jumps to this thread's counts.</param>
    public void Infer(ReadOnlySpan<int> source, ReadOnlySpan<int> target, bool useHmm, bool countJumps)
    {
        FillEmissions(source, target);
        if (useHmm)
        {
            _forwardTrellis.InferWithHmm(forward.Jumps, source, countJumps ? ForwardCounts.Jumps : null);
            _reverseTrellis.InferWithHmm(reverse.Jumps, target, countJumps ? ReverseCounts.Jumps : null);
        }
        else
        {
            _forwardTrellis.InferWithModel1();
            _reverseTrellis.InferWithModel1();
        }
    }

    /// <summary>
    /// Counts each link by the product of its posteriors in the two directions, which is what makes them agree. What
    /// a word's posteriors leave short of one is counted for the empty word, which emits the words that have no link.
    /// </summary>
    public void Count(ReadOnlySpan<int> source, ReadOnlySpan<int> target)
    {
        Span<float> targetLinked = stackalloc float[target.Length];
        targetLinked.Clear();
        for (int i = 0; i < source.Length; i++)
        {
            Span<PairCounts.Entry> row = pairs.Row(source[i]);
            float sourceLinked = 0;
            for (int j = 0; j < target.Length; j++)
            {
                float forwardPosterior = _forwardTrellis.Posterior(j, i);
                float reversePosterior = _reverseTrellis.Posterior(i, j);
                sourceLinked += reversePosterior;
                targetLinked[j] += forwardPosterior;

                float agreement = forwardPosterior * reversePosterior;
                if (agreement > MinCount)
                {
                    // A pair that an earlier round pruned as negligible has no entry, and stays pruned.
                    ref PairCounts.Entry entry = ref row[_slots[(i * target.Length) + j]];
                    if (!entry.IsEmpty)
                    {
                        Interlocked.Add(ref entry.NextCount, FixedPoint.From(agreement));
                    }
                }
            }

            ReverseCounts.EmptyEmissions[source[i]] += FixedPoint.From(Math.Max(0, 1 - sourceLinked));
        }

        for (int j = 0; j < target.Length; j++)
        {
            ForwardCounts.EmptyEmissions[target[j]] += FixedPoint.From(Math.Max(0, 1 - targetLinked[j]));
        }
    }

    /// <summary>Takes each word's likeliest link in each direction, and combines the two.</summary>
    public WordLink[] Link(int sourceLength, int targetLength, Symmetrization method)
    {
        Span<int> sourceOf = stackalloc int[targetLength];
        Span<int> targetOf = stackalloc int[sourceLength];
        ChooseOrigins(_forwardTrellis, sourceLength, sourceOf);
        ChooseOrigins(_reverseTrellis, targetLength, targetOf);
        return Symmetrizer.Combine(sourceOf, targetOf, method);
    }

    /// <summary>Fills in, for each emitted word, the given word that most probably emitted it.</summary>
    private static void ChooseOrigins(Trellis trellis, int givenLength, Span<int> origins)
    {
        for (int emitted = 0; emitted < origins.Length; emitted++)
        {
            origins[emitted] = Symmetrizer.Unlinked;
            float best = MinLinkPosterior;
            for (int given = 0; given < givenLength; given++)
            {
                float posterior = trellis.Posterior(emitted, given);
                if (posterior > best)
                {
                    best = posterior;
                    origins[emitted] = given;
                }
            }
        }
    }

    /// <summary>Gives both trellises their translation probabilities, with one lookup for each pair of words.</summary>
    private void FillEmissions(ReadOnlySpan<int> source, ReadOnlySpan<int> target)
    {
        _forwardTrellis.Reset(source.Length, target.Length);
        _reverseTrellis.Reset(target.Length, source.Length);
        Span<float> targetNormalizers = stackalloc float[target.Length];
        for (int j = 0; j < target.Length; j++)
        {
            _forwardTrellis.EmptyEmissions[j] = forward.EmptyEmissions[target[j]];
            targetNormalizers[j] = reverse.Normalizer(target[j]);
        }

        for (int i = 0; i < source.Length; i++)
        {
            _reverseTrellis.EmptyEmissions[i] = reverse.EmptyEmissions[source[i]];
            float sourceNormalizer = forward.Normalizer(source[i]);
            Span<PairCounts.Entry> row = pairs.Row(source[i]);
            for (int j = 0; j < target.Length; j++)
            {
                // A pair without an entry gets an empty slot, whose count is zero. A normalizer is one over a total.
                int slot = PairCounts.FindSlot(row, target[j]);
                _slots[(i * target.Length) + j] = slot;
                float count = row[slot].Count + DirectionalModel.Smoothing;
                _forwardTrellis.Emission(j, i) = count * sourceNormalizer;
                _reverseTrellis.Emission(i, j) = count * targetNormalizers[j];
            }
        }
    }
}
