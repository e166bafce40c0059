using Cluster.Engine.Models;
using Cluster.Engine.Models.Lexicons;
using Cluster.Engine.Primitives;
using Cluster.Engine.Search;

namespace Cluster.Engine.Systems.Phrase;

/// <summary>
/// The translation options for every span of the sentence that a thread is searching, and the future costs that follow
/// from them. <see cref="Collect"/> replaces them with those of the next sentence.
/// </summary>
internal sealed class SentenceOptions(PhraseSystem system, OptionStore store)
{
    private readonly OptionFinder _finder = new(system, store);
    private readonly TermFilter _termFilter = new(system, store);
    private readonly Arena<int> _words = new();

    // These two have a place for each span, at IndexOf.
    private readonly Arena<ulong> _hashes = new();
    private readonly Arena<OptionList> _lists = new();

    // By start, the length of the longest span that may have options.
    private readonly Arena<int> _longest = new();

    /// <summary>The number of words in the sentence.</summary>
    public int Length { get; private set; }

    /// <summary>The most source words that an option can have.</summary>
    public int MaxSpanLength { get; private set; }

    /// <summary>The sentence as ids of the source vocabulary.</summary>
    public ReadOnlySpan<int> Words => _words.Items;

    public FutureCosts FutureCosts { get; } = new(system.DistortionLimit);

    /// <summary>
    /// The lists of the spans that start at a word, shortest first. Some may be empty, but that of the single word is
    /// empty only inside a glossary term.
    /// </summary>
    public ReadOnlySpan<OptionList> StartingAt(int start) => _lists.Items.Slice(start * MaxSpanLength, _longest[start]);

    public void Collect(string[] tokens, SearchRequest request)
    {
        ForcedTerm[] terms = request.TermsOf(tokens);
        Length = tokens.Length;
        MaxSpanLength = LongestPossibleSpan(terms);
        Span<int> words = _words.Reset(Length);
        for (int i = 0; i < Length; i++)
        {
            words[i] = system.Source.Find(tokens[i]);
        }

        int[] overlayWords = [];
        bool isNearCorrections = false;
        if (system.Overlay is { } overlay)
        {
            overlayWords = overlay.EncodeSource(tokens);
            isNearCorrections = overlay.IsNear(overlayWords, words, system.Source.Count);
        }

        _finder.StartSentence(request.Weights, isNearCorrections);
        HashAndPrefetchSpans();
        PrefetchEntries();
        FindOptions(tokens, overlayWords);
        if (terms.Length > 0)
        {
            ForceTerms(terms);
        }

        FutureCosts.Compute(this);
    }

    private int IndexOf(int start, int length) => (start * MaxSpanLength) + length - 1;

    private int LongestPossibleSpan(ForcedTerm[] terms)
    {
        int longest = Math.Max(system.Table.MaxSourceLength, system.Overlay?.Table.MaxSourceLength ?? 0);
        foreach (ForcedTerm term in terms)
        {
            longest = Math.Max(longest, term.End - term.Start);
        }

        return longest;
    }

    /// <summary>Starts every probe of the table before any is needed, so that their cache misses overlap.</summary>
    private void HashAndPrefetchSpans()
    {
        ReadOnlySpan<int> words = Words;
        Span<ulong> hashes = _hashes.Reset(Length * MaxSpanLength);
        Span<int> longest = _longest.Reset(Length);

        // No trained phrase has an unknown word, but a corrected one may.
        bool stopsAtUnknownWord = system.Overlay is null;
        for (int start = 0; start < Length; start++)
        {
            int maxLength = Math.Min(MaxSpanLength, Length - start);
            ulong hash = PhraseHash.Empty;
            int length = 0;
            while (length < maxLength)
            {
                int word = words[start + length];
                if (word == Vocabulary.Unknown && stopsAtUnknownWord)
                {
                    break;
                }

                length++;
                hash = PhraseHash.Extend(hash, word);
                hashes[IndexOf(start, length)] = hash;
                store.Table.Prefetch(hash);
            }

            longest[start] = length;
        }
    }

    /// <summary>Does the same for the entries that those probes lead to.</summary>
    private void PrefetchEntries()
    {
        for (int start = 0; start < Length; start++)
        {
            foreach (ulong hash in _hashes.Items.Slice(IndexOf(start, 1), _longest[start]))
            {
                store.Table.PrefetchEntry(hash);
            }
        }
    }

    /// <summary>Looks up every span that was hashed. A word that has no translation of its own is copied.</summary>
    private void FindOptions(string[] tokens, int[] overlayWords)
    {
        ReadOnlySpan<int> words = Words;
        PhraseTable? overlayTable = system.Overlay?.Table;
        Span<OptionList> lists = _lists.Reset(Length * MaxSpanLength);
        lists.Clear();
        for (int start = 0; start < Length; start++)
        {
            int longestFound = 1;
            for (int length = 1; length <= _longest[start]; length++)
            {
                int span = IndexOf(start, length);
                long overlayEntry = overlayTable?.Find(overlayWords.AsSpan(start, length)) ?? PhraseTable.NoEntry;
                lists[span] = _finder.Find(_hashes[span], words.Slice(start, length), overlayEntry);
                if (lists[span].Count > 0)
                {
                    longestFound = length;
                }
            }

            _longest[start] = longestFound;
            ref OptionList singleWord = ref lists[IndexOf(start, 1)];
            if (singleWord.Count == 0)
            {
                singleWord = _finder.Copy(tokens, start, words[start]);
            }
        }
    }

    /// <summary>Leaves only the options that keep clear of every glossary term, or that obey it.</summary>
    private void ForceTerms(ForcedTerm[] terms)
    {
        _termFilter.StartSentence(terms);
        foreach (ForcedTerm term in terms)
        {
            // A term's own span gets an option even if no table has it.
            _longest[term.Start] = Math.Max(_longest[term.Start], term.End - term.Start);
        }

        for (int start = 0; start < Length; start++)
        {
            for (int length = 1; length <= _longest[start]; length++)
            {
                ref OptionList list = ref _lists[IndexOf(start, length)];
                list = _termFilter.Filter(list, start, Words.Slice(start, length));
            }
        }
    }
}
