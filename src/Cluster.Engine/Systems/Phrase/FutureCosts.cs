using System.Runtime.CompilerServices;
using Cluster.Engine.Primitives;

namespace Cluster.Engine.Systems.Phrase;

/// <summary>
/// The future costs of a sentence: for a run of source words, the best estimated score of translating it, over all the
/// ways to cut it into phrases. They let hypotheses that have covered different words compete fairly. Despite the usual
/// name they are scores, so higher is better.
/// <para>
/// Search asks only about runs of free words. Such a run either reaches the sentence's end, or stops at a covered word
/// and is then no longer than the distortion limit. Keeping only those makes the table linear in the sentence's length.
/// </para>
/// </summary>
internal sealed class FutureCosts(int distortionLimit)
{
    // The number of lengths that a short run can have, counting zero.
    private readonly int _shortLengths = distortionLimit + 1;

    // By start, and within that by length.
    private readonly Arena<float> _shortRuns = new();

    // By start.
    private readonly Arena<float> _runsToEnd = new();
    private int _sentenceLength;

    /// <summary>The cost of the words up to <paramref name="end"/>, a covered word or the sentence's end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public float Of(int start, int end) =>
        end == _sentenceLength ? _runsToEnd[start] : _shortRuns[(start * _shortLengths) + end - start];

    /// <summary>Fills the table from right to left: a run is its first phrase and then a shorter run.</summary>
    public void Compute(SentenceOptions sentence)
    {
        _sentenceLength = sentence.Length;
        Span<float> runsToEnd = _runsToEnd.Reset(_sentenceLength + 1);
        runsToEnd.Fill(float.NegativeInfinity);
        _shortRuns.Reset((_sentenceLength + 1) * _shortLengths).Fill(float.NegativeInfinity);

        // A run of no words costs nothing.
        runsToEnd[_sentenceLength] = 0;
        ShortRunsFrom(_sentenceLength)[0] = 0;
        for (int start = _sentenceLength - 1; start >= 0; start--)
        {
            Span<float> runs = ShortRunsFrom(start);
            runs[0] = 0;
            ReadOnlySpan<OptionList> lists = sentence.StartingAt(start);
            for (int phraseLength = 1; phraseLength <= lists.Length; phraseLength++)
            {
                OptionList list = lists[phraseLength - 1];
                if (list.Count == 0)
                {
                    continue;
                }

                int phraseEnd = start + phraseLength;
                runsToEnd[start] = Math.Max(runsToEnd[start], list.Estimate + runsToEnd[phraseEnd]);
                Span<float> runsAfterPhrase = ShortRunsFrom(phraseEnd);
                for (int length = phraseLength; length < runs.Length; length++)
                {
                    runs[length] = Math.Max(runs[length], list.Estimate + runsAfterPhrase[length - phraseLength]);
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<float> ShortRunsFrom(int start) => _shortRuns.Items.Slice(start * _shortLengths, _shortLengths);
}
