using System.Numerics;
using System.Runtime.CompilerServices;
using Cluster.Engine.Models.Lexicons;
using Cluster.Engine.Primitives;
using Cluster.Engine.Systems.Phrase.Features;

namespace Cluster.Engine.Systems.Phrase;

/// <summary>
/// The expansions that wait for each stack of a <see cref="BeamSearch"/>. It knows the source side of search: which
/// spans may follow a hypothesis, and the future cost of what they leave. That cost includes the jumps that a gap makes
/// unavoidable (Moore and Quirk, 2007), without which hypotheses that skip a hard word would crowd the beam.
/// </summary>
internal sealed class Agenda
{
    // Expansions are not sorted exactly, but dealt into this many bins by their estimated rank.
    private const int Bins = 16;

    // Keeps the number of bins per unit of score finite when both margins are zero.
    private const float LeastScoreRange = 1e-9f;

    private readonly SentenceOptions _sentence;
    private readonly FutureCosts _futureCosts;
    private readonly OptionStore _store;
    private readonly DistortionFeature _distortion;
    private readonly int _distortionLimit;

    // A phrase reaches only so many stacks ahead, so these lists form a ring. A stack's list is at its number of
    // covered words, masked by _ringMask.
    private readonly Arena<Expansion>[] _waiting = new Arena<Expansion>[2 * PhraseRecord.MaxLength];

    // The best estimated rank that has been offered to each stack.
    private readonly Arena<float> _bestRanks = new();

    // The weighted distortion of jumps, by their total length.
    private readonly float[] _jumpScores = new float[(2 * Coverage.WindowSize) + 1];
    private readonly Arena<int> _sortBuffer = new();
    private int _ringMask;
    private Pruning _pruning;

    public Agenda(PhraseSystem system, SentenceOptions sentence, OptionStore store)
    {
        _sentence = sentence;
        _futureCosts = sentence.FutureCosts;
        _store = store;
        _distortion = system.Features.Distortion;
        _distortionLimit = system.DistortionLimit;
        for (int list = 0; list < _waiting.Length; list++)
        {
            _waiting[list] = new Arena<Expansion>();
        }
    }

    /// <summary>Empties the agenda for a search of the current sentence.</summary>
    public void Start(Pruning pruning, ReadOnlySpan<float> weights)
    {
        _pruning = pruning;
        _distortion.Tabulate(weights, _jumpScores);
        _ringMask = (int)BitOperations.RoundUpToPowerOf2((uint)_sentence.MaxSpanLength + 1) - 1;
        _bestRanks.Reset(_sentence.Length + 1).Fill(float.NegativeInfinity);
        foreach (Arena<Expansion> list in _waiting)
        {
            list.Count = 0;
        }
    }

    /// <summary>
    /// Queues every span that may follow a hypothesis, unless it is far behind the best of its stack.
    /// </summary>
    /// <param name="hypothesis">A hypothesis of a closed stack.</param>
    /// <param name="index">Its index in the lattice.</param>
    /// <param name="covered">The number of words that it covers.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Offer(in Hypothesis hypothesis, int index, int covered)
    {
        Coverage coverage = hypothesis.Coverage;
        int sentenceLength = _sentence.Length;
        int firstGap = coverage.FirstGap;
        int startLimit = Math.Min(sentenceLength, firstGap + Math.Max(1, _distortionLimit));
        float margin = _pruning.Width + (_pruning.Slack / 2);

        // A gap is a whole run of free words. The one that holds the span runs from gapStart up to gapEnd.
        int gapStart = firstGap;
        for (int start = firstGap; start < startLimit; start++)
        {
            uint coveredFromStart = coverage.Window >> (start - firstGap);
            if ((coveredFromStart & 1) != 0)
            {
                gapStart = start + 1;
                continue;
            }

            int jumpLength = DistortionFeature.JumpLength(coverage.End, start);
            if (jumpLength > _distortionLimit)
            {
                continue;
            }

            int gapEnd =
                coveredFromStart == 0 ? sentenceLength : start + BitOperations.TrailingZeroCount(coveredFromStart);

            // A phrase that leaves a gap behind must end close enough to jump back to it.
            int lastEnd = start == firstGap ? gapEnd : Math.Min(gapEnd, firstGap + _distortionLimit);

            // The span splits its gap. What lies before the span, and in other gaps, is the same for every length.
            float otherGapsCost = hypothesis.FutureCost - _futureCosts.Of(gapStart, gapEnd);
            float fixedFutureCost = otherGapsCost + _futureCosts.Of(gapStart, start);
            float jumpScore = _jumpScores[jumpLength];
            ReadOnlySpan<OptionList> lists = _sentence.StartingAt(start);
            int maxLength = Math.Min(lists.Length, lastEnd - start);
            for (int length = 1; length <= maxLength; length++)
            {
                OptionList list = lists[length - 1];
                if (list.Count == 0)
                {
                    continue;
                }

                int end = start + length;
                Orientation orientation = coverage.OrientationOfNext(jumpLength, end);
                Coverage next = coverage.With(start, end);
                float score = hypothesis.BestScore[(int)orientation] + jumpScore;
                float futureCost = fixedFutureCost + _futureCosts.Of(end, gapEnd);
                float futureCostWithJumps = futureCost + _jumpScores[next.UnavoidableJumps(sentenceLength)];
                float bestOption = _store.Options[list.First].BestEstimateFromHere[(int)orientation];
                float estimatedRank = score + futureCostWithJumps + bestOption;
                ref float bestRank = ref _bestRanks[covered + length];
                if (estimatedRank < bestRank - margin)
                {
                    continue;
                }

                bestRank = float.MaxNative(bestRank, estimatedRank);
                _waiting[(covered + length) & _ringMask].Add() = new Expansion
                {
                    EstimatedRank = estimatedRank,
                    Score = score,
                    FutureCost = futureCost,
                    FutureCostWithJumps = futureCostWithJumps,
                    Coverage = next,
                    From = index,
                    FirstOption = list.First,
                    OptionCount = list.Count,
                    SourceStart = (ushort)start,
                    SourceLength = (byte)length,
                    Orientation = orientation,
                };
            }
        }
    }

    /// <summary>Removes and returns a stack's expansions. Both spans are valid until the next offer.</summary>
    /// <param name="covered">The stack's number of covered words.</param>
    /// <param name="order">The indexes of the expansions, roughly best first.</param>
    public ReadOnlySpan<Expansion> Take(int covered, out ReadOnlySpan<int> order)
    {
        Arena<Expansion> list = _waiting[covered & _ringMask];
        ReadOnlySpan<Expansion> expansions = list.Items;
        list.Count = 0;
        order = SortRoughly(expansions, _bestRanks[covered]);
        return expansions;
    }

    /// <summary>A stable counting sort into bins, by how far each expansion is behind the best.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private ReadOnlySpan<int> SortRoughly(ReadOnlySpan<Expansion> expansions, float bestRank)
    {
        float binsPerScore = Bins / (_pruning.Width + _pruning.Slack + LeastScoreRange);
        Span<int> buffer = _sortBuffer.Reset(2 * expansions.Length);
        Span<int> order = buffer[..expansions.Length];
        Span<int> binOf = buffer[expansions.Length..];

        // Each bin is counted one place further on, so that running totals give the place where each bin starts.
        Span<int> nextPlace = stackalloc int[Bins + 1];
        for (int i = 0; i < expansions.Length; i++)
        {
            float behind = bestRank - expansions[i].EstimatedRank;
            int bin = (int)float.MinNative(Bins - 1, behind * binsPerScore);
            binOf[i] = bin;
            nextPlace[bin + 1]++;
        }

        for (int bin = 1; bin < Bins; bin++)
        {
            nextPlace[bin] += nextPlace[bin - 1];
        }

        for (int i = 0; i < expansions.Length; i++)
        {
            ref int place = ref nextPlace[binOf[i]];
            order[place] = i;
            place++;
        }

        return order;
    }
}
