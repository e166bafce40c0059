using System.Numerics;
using System.Runtime.CompilerServices;
using Cluster.Engine.Models.Lexicons;
using Cluster.Engine.Primitives;

namespace Cluster.Engine.Systems.Phrase;

/// <summary>
/// The expansions that wait for each stack. It knows the source side of search: which spans may follow a hypothesis,
/// and what is left to pay afterwards. That includes the jumps that a gap makes unavoidable (Moore and Quirk, 2007),
/// without which hypotheses that skip a hard word would crowd the beam.
/// </summary>
internal sealed class Agenda(PhraseSystem system, SentenceOptions sentence, OptionStore store)
{
    private const int Grades = 16;

    // A phrase reaches only so many stacks ahead, so the lists are used in rotation.
    private readonly Arena<Expansion>[] _waiting =
    [
        .. Enumerable.Range(0, 2 * PhraseRecord.MaxLength).Select(_ => new Arena<Expansion>()),
    ];
    private readonly Arena<float> _bestHopes = new();
    private readonly Arena<int> _order = new();
    private int _rotation;
    private Pruning _pruning;
    private float _distortionWeight;

    public void Start(Pruning pruning, float distortionWeight)
    {
        (_pruning, _distortionWeight) = (pruning, distortionWeight);
        _rotation = (int)BitOperations.RoundUpToPowerOf2((uint)sentence.Width + 1) - 1;
        _bestHopes.Reset(sentence.Length + 1).Fill(float.NegativeInfinity);
        foreach (Arena<Expansion> list in _waiting)
        {
            list.Count = 0;
        }
    }

    /// <summary>Queues every span that may follow a hypothesis that covers <paramref name="covered"/> words.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Offer(in Hypothesis hypothesis, int index, int covered)
    {
        Coverage coverage = hypothesis.Coverage;
        int limit = system.DistortionLimit;
        int firstGap = coverage.FirstGap;
        float margin = _pruning.Width + (_pruning.Slack / 2);
        int gapStart = firstGap;
        for (int start = firstGap; start < Math.Min(sentence.Length, firstGap + Math.Max(1, limit)); start++)
        {
            uint ahead = coverage.Beyond >> (start - firstGap);
            int jump = Math.Abs(start - coverage.End);
            if ((ahead & 1) != 0 || jump > limit)
            {
                gapStart = (ahead & 1) != 0 ? start + 1 : gapStart;
                continue;
            }

            // A phrase that leaves a gap behind must end close enough to jump back to it.
            int gapEnd = ahead == 0 ? sentence.Length : start + BitOperations.TrailingZeroCount(ahead);
            int lastEnd = start == firstGap ? gapEnd : Math.Min(gapEnd, firstGap + limit);
            float others = hypothesis.Future - sentence.Future(gapStart, gapEnd) + sentence.Future(gapStart, start);
            ReadOnlySpan<OptionList> lists = sentence.From(start);
            for (int length = 1; length <= Math.Min(lists.Length, lastEnd - start); length++)
            {
                OptionList list = lists[length - 1];
                if (list.Count == 0)
                {
                    continue;
                }

                int end = start + length;
                Orientation orientation =
                    jump == 0 ? Orientation.Monotone
                    : end == firstGap + coverage.SwapOffset ? Orientation.Swap
                    : Orientation.Discontinuous;
                Coverage next = coverage.With(start, end);
                float score = hypothesis.Best[(int)orientation] - (_distortionWeight * jump);
                float future = others + sentence.Future(end, gapEnd);
                float outlook = future - JumpsAhead(next);
                float hope = score + outlook + store.Options[list.First].Ceiling[(int)orientation];
                ref float bestHope = ref _bestHopes[covered + length];
                if (hope < bestHope - margin)
                {
                    continue;
                }

                bestHope = float.MaxNative(bestHope, hope);
                _waiting[(covered + length) & _rotation].Add() = new Expansion
                {
                    Hope = hope,
                    Score = score,
                    Future = future,
                    Outlook = outlook,
                    Coverage = next,
                    From = index,
                    FirstOption = list.First,
                    OptionCount = list.Count,
                    Start = (ushort)start,
                    Length = (byte)length,
                    Orientation = orientation,
                };
            }
        }
    }

    /// <summary>Hands over a stack's expansions, with an order that is roughly best first. Both last until the next offer.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ReadOnlySpan<Expansion> Take(int covered, out ReadOnlySpan<int> order)
    {
        Arena<Expansion> list = _waiting[covered & _rotation];
        ReadOnlySpan<Expansion> expansions = list.Items;
        list.Count = 0;
        float best = _bestHopes[covered];
        float gradesPerScore = Grades / (_pruning.Width + _pruning.Slack + 1e-9f);
        Span<int> ends = stackalloc int[Grades + 1];
        Span<int> scratch = _order.Reset(2 * expansions.Length);
        Span<int> grades = scratch[expansions.Length..];
        for (int i = 0; i < expansions.Length; i++)
        {
            ends[(grades[i] = (int)float.MinNative(Grades - 1, (best - expansions[i].Hope) * gradesPerScore)) + 1]++;
        }

        for (int grade = 1; grade < Grades; grade++)
        {
            ends[grade] += ends[grade - 1];
        }

        for (int i = 0; i < expansions.Length; i++)
        {
            scratch[ends[grades[i]]++] = i;
        }

        order = scratch[..expansions.Length];
        return expansions;
    }

    /// <summary>The cost of going back to the first gap, and then forward over every covered run that has free words after it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private float JumpsAhead(Coverage coverage)
    {
        int remaining = sentence.Length - coverage.FirstGap;
        uint free = ~coverage.Beyond & (remaining >= 32 ? uint.MaxValue : (1u << remaining) - 1);
        uint passed = coverage.Beyond & (uint)((1UL << (32 - BitOperations.LeadingZeroCount(free))) - 1);
        int back = remaining == 0 ? 0 : Math.Abs((int)coverage.EndOffset);
        return _distortionWeight * (back + BitOperations.PopCount(passed));
    }
}
