using System.Runtime.CompilerServices;
using Cluster.Engine.Models;
using Cluster.Engine.Models.Lexicons;
using Cluster.Engine.Primitives;
using Cluster.Engine.Search;

namespace Cluster.Engine.Systems.Phrase;

/// <summary>The options for every span of the current sentence, and the future cost: the best estimate for any run of words.</summary>
internal sealed class SentenceOptions(PhraseSystem system, OptionStore store)
{
    // What a table might say of a term that it lacks, so that longer phrases which have the term can compete.
    private const float TermLogProb = -2;
    private static readonly ReorderingScores TermReordering = new(-0.5f, -2, -1.3f, -0.5f, -2, -1.3f);

    // A gap before a covered word is never wider than the distortion limit, so only such runs and the tails are needed.
    private readonly int _gapWidth = system.DistortionLimit + 1;
    private readonly Arena<int> _words = new();
    private readonly Arena<ulong> _hashes = new();
    private readonly Arena<OptionList> _lists = new();
    private readonly Arena<int> _longest = new();
    private readonly Arena<float> _gaps = new();
    private readonly Arena<float> _tails = new();

    public int Length { get; private set; }

    /// <summary>The most source words that an option can have.</summary>
    public int Width { get; private set; }

    /// <summary>The lists for the spans that start here, by length less one. Some may be empty, but the first only where a term is.</summary>
    public ReadOnlySpan<OptionList> From(int start) => _lists.Items.Slice(start * Width, _longest[start]);

    /// <summary>The estimate for the words from <paramref name="start"/> up to <paramref name="end"/>, which is a covered word or the sentence's end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public float Future(int start, int end) => end == Length ? _tails[start] : _gaps[(start * _gapWidth) + end - start];

    public void Collect(string[] tokens, SearchRequest request)
    {
        ForcedTerm[] terms = request.TermsOf(tokens);
        (Length, Width) = (
            tokens.Length,
            Math.Max(system.Table.MaxSourceLength, system.Overlay?.Table.MaxSourceLength ?? 0)
        );
        foreach (ForcedTerm term in terms)
        {
            Width = Math.Max(Width, term.End - term.Start);
        }

        Span<int> words = _words.Reset(Length);
        for (int i = 0; i < Length; i++)
        {
            words[i] = system.Source.Find(tokens[i]);
        }

        int[] learned = system.Overlay is null
            ? []
            : Array.ConvertAll(tokens, token => system.Overlay.Source.Find(token));
        store.StartSentence(request.Weights, system.Overlay?.IsNear(learned, words, system.Source.Count) ?? false);

        // All the probes are started before any is needed, so that their cache misses overlap.
        Span<ulong> hashes = _hashes.Reset(Length * Width);
        Span<int> longest = _longest.Reset(Length);
        for (int start = 0; start < Length; start++)
        {
            ulong hash = PhraseHash.Empty;
            int length = 0;
            for (
                ;
                length < Math.Min(Width, Length - start)
                    && (words[start + length] != Vocabulary.Unknown || learned.Length > 0);
                length++
            )
            {
                store.Table.Prefetch(
                    hashes[(start * Width) + length] = hash = PhraseHash.Extend(hash, words[start + length])
                );
            }

            longest[start] = length;
        }

        _lists.Reset(Length * Width).Clear();
        for (int start = 0; start < Length; start++)
        {
            Span<OptionList> lists = _lists.Items.Slice(start * Width, Width);
            int found = 1;
            for (int length = 1; length <= longest[start]; length++)
            {
                long entry = learned.Length == 0 ? 0 : system.Overlay!.Table.Find(learned.AsSpan(start, length));
                lists[length - 1] = store.Find(hashes[(start * Width) + length - 1], words.Slice(start, length), entry);
                found = lists[length - 1].Count > 0 ? length : found;
            }

            longest[start] = found;
            if (lists[0].Count == 0)
            {
                lists[0] = store.Copy(tokens, start);
            }
        }

        if (terms.Length > 0)
        {
            Force(terms);
        }

        EstimateFuture();
    }

    /// <summary>Leaves only the options that keep clear of every term, or that cover it and have its words.</summary>
    private void Force(ForcedTerm[] terms)
    {
        int[][] wanted = Array.ConvertAll(terms, term => term.IsPlain ? term.Encode(system.Target) : [int.MinValue]);
        for (
            int start = 0, first = 0;
            start < Length && (first += terms[first].End <= start ? 1 : 0) < terms.Length;
            start++
        )
        {
            ForcedTerm term = terms[first];
            _longest[start] = Math.Max(_longest[start], term.Start == start ? term.End - start : 0);
            for (int end = Math.Max(start, term.Start) + 1, last = first; end <= start + _longest[start]; end++)
            {
                last += last + 1 < terms.Length && terms[last + 1].Start < end ? 1 : 0;
                ref OptionList list = ref _lists[(start * Width) + end - start - 1];
                list =
                    term.Start < start || terms[last].End > end
                        ? default
                        : store.Keep(
                            list,
                            wanted.AsSpan(first..(last + 1)),
                            (term.Start, term.End) == (start, end) ? OptionOf(term) : null
                        );
            }
        }
    }

    private PhraseEntry OptionOf(ForcedTerm term)
    {
        float[] scores = new float[system.Table.ScoreCount];
        Array.Fill(scores, TermLogProb);
        var links = new WordLink[(term.End - term.Start) * term.Words.Length];
        for (int link = 0; link < links.Length; link++)
        {
            links[link] = new WordLink(link / term.Words.Length, link % term.Words.Length);
        }

        return new PhraseEntry(term.Encode(system.Target), scores, TermReordering, links)
        {
            Spelling = term.Spelling,
            Kind = ForcedTerm.Kind,
        };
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
                        from[total] = Math.Max(
                            from[total],
                            estimate + gaps[((start + length) * _gapWidth) + total - length]
                        );
                    }
                }
            }
        }
    }
}
