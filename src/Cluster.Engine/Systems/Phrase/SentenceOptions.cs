using System.Runtime.CompilerServices;
using Cluster.Engine.Lexicons;
using Cluster.Engine.Models;
using Cluster.Engine.Search;

namespace Cluster.Engine.Systems.Phrase;

/// <summary>The options for every span of the current sentence, and the future cost: the best estimate for any run of words.</summary>
internal sealed class SentenceOptions(PhraseSystem system, OptionStore store)
{
    private readonly int _width = system.Table.MaxSourceLength;

    // A gap before a covered word is never wider than the distortion limit, so only such runs and the tails are needed.
    private readonly int _gapWidth = system.DistortionLimit + 1;
    private readonly Arena<int> _words = new();
    private readonly Arena<ulong> _hashes = new();
    private readonly Arena<OptionList> _lists = new();
    private readonly Arena<int> _longest = new();
    private readonly Arena<float> _gaps = new();
    private readonly Arena<float> _tails = new();

    public int Length { get; private set; }

    /// <summary>The lists for the spans that start here, by length less one. Some may be empty, but not the first.</summary>
    public ReadOnlySpan<OptionList> From(int start) => _lists.Items.Slice(start * _width, _longest[start]);

    /// <summary>The estimate for the words from <paramref name="start"/> up to <paramref name="end"/>, which is a covered word or the sentence's end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public float Future(int start, int end) => end == Length ? _tails[start] : _gaps[(start * _gapWidth) + end - start];

    public void Collect(string[] tokens, float[] weights)
    {
        Length = tokens.Length;
        store.StartSentence(weights);
        Span<int> words = _words.Reset(Length);
        for (int i = 0; i < Length; i++)
        {
            words[i] = system.Source.Find(tokens[i]);
        }

        // All the probes are started before any is needed, so that their cache misses overlap.
        Span<ulong> hashes = _hashes.Reset(Length * _width);
        Span<int> longest = _longest.Reset(Length);
        for (int start = 0; start < Length; start++)
        {
            ulong hash = PhraseHash.Empty;
            int length = 0;
            for (; length < Math.Min(_width, Length - start) && words[start + length] != Vocabulary.Unknown; length++)
            {
                store.Table.Prefetch(hashes[(start * _width) + length] = hash = PhraseHash.Extend(hash, words[start + length]));
            }

            longest[start] = length;
        }

        _lists.Reset(Length * _width).Clear();
        for (int start = 0; start < Length; start++)
        {
            Span<OptionList> lists = _lists.Items.Slice(start * _width, _width);
            int found = 1;
            for (int length = 1; length <= longest[start]; length++)
            {
                lists[length - 1] = store.Find(hashes[(start * _width) + length - 1], words.Slice(start, length));
                found = lists[length - 1].Count > 0 ? length : found;
            }

            longest[start] = found;
            if (lists[0].Count == 0)
            {
                lists[0] = store.Copy(tokens, start);
            }
        }

        EstimateFuture();
    }

    private void EstimateFuture()
    {
        Span<float> tails = _tails.Reset(Length + 1);
        Span<float> gaps = _gaps.Reset((Length + 1) * _gapWidth);
        tails.Fill(float.NegativeInfinity);
        gaps.Fill(float.NegativeInfinity);
        tails[Length] = gaps[Length * _gapWidth] = 0;
        for (int start = Length - 1; start >= 0; start--)
        {
            Span<float> from = gaps.Slice(start * _gapWidth, _gapWidth);
            from[0] = 0;
            ReadOnlySpan<OptionList> lists = From(start);
            for (int length = 1; length <= lists.Length; length++)
            {
                if (lists[length - 1] is { Count: > 0, Estimate: float estimate })
                {
                    tails[start] = Math.Max(tails[start], estimate + tails[start + length]);
                    for (int total = length; total < _gapWidth; total++)
                    {
                        from[total] = Math.Max(from[total], estimate + gaps[((start + length) * _gapWidth) + total - length]);
                    }
                }
            }
        }
    }
}
