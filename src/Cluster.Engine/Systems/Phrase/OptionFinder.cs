using Cluster.Engine.Models;
using Cluster.Engine.Models.Lexicons;
using Cluster.Engine.Primitives;

namespace Cluster.Engine.Systems.Phrase;

/// <summary>
/// Finds the translation options of source phrases. It chooses the best of the table's translations by the current
/// weights, mixes in those that were learned from corrections, and adds the result to the <see cref="OptionStore"/>.
/// It remembers each list for as long as the store keeps it.
/// </summary>
internal sealed class OptionFinder(PhraseSystem system, OptionStore store)
{
    // The share of a phrase's probability that goes to its corrected translations. They were chosen on dev sets.
    private const float NearCorrectionsShare = 0.9f;
    private const float LongPhraseShare = 0.5f;
    private const float ShortPhraseShare = 0.02f;
    private const int ShortPhraseLength = 2;

    // By the offset of the source phrase's entry in the table.
    private readonly Dictionary<long, OptionList> _tableLists = [];
    private readonly Dictionary<MixedListKey, OptionList> _mixedLists = [];
    private readonly Arena<Candidate> _candidates = new();

    public void StartSentence(float[] weights, bool isNearCorrections)
    {
        store.IsNearCorrections = isNearCorrections;
        if (store.NeedsReset(weights))
        {
            store.Reset(weights);
            _tableLists.Clear();
            _mixedLists.Clear();
        }
    }

    /// <summary>The options of a source phrase, of which there may be none.</summary>
    /// <param name="hash">The phrase's <see cref="PhraseHash"/>.</param>
    /// <param name="source">Its words.</param>
    /// <param name="overlayEntry">Its entry in the overlay's table, or <see cref="PhraseTable.NoEntry"/>.</param>
    public OptionList Find(ulong hash, ReadOnlySpan<int> source, long overlayEntry)
    {
        // Near the corrections even the table's own options must be scored anew, by the mixed language model.
        bool correctionsMatter = overlayEntry != PhraseTable.NoEntry || store.IsNearCorrections;
        return correctionsMatter ? FindMixed(hash, source, overlayEntry) : FindInTable(hash, source);
    }

    /// <summary>The list with the one option that copies a token, whose source id is <paramref name="word"/>.</summary>
    public OptionList Copy(string[] tokens, int position, int word)
    {
        // The language model may know the token as a target word. If not, each distinct token gets its own negative
        // id, so that n-best lists can tell translations apart by their ids.
        string token = tokens[position];
        int targetWord = system.Target.Find(token);
        if (targetWord == Vocabulary.Unknown)
        {
            targetWord = ~Array.IndexOf(tokens, token);
        }

        int first = store.Options.Count;
        store.AddCopy(token, word, targetWord);
        return store.EndList(first);
    }

    /// <summary>Orders options by their estimate, best first, and then in the order in which they were added.</summary>
    private static int CompareBestFirst(PhraseOption a, PhraseOption b)
    {
        float estimateOfA = a.Estimate(Orientation.Monotone);
        float estimateOfB = b.Estimate(Orientation.Monotone);
        return estimateOfA != estimateOfB ? estimateOfB.CompareTo(estimateOfA) : a.WordsStart - b.WordsStart;
    }

    private OptionList FindInTable(ulong hash, ReadOnlySpan<int> source)
    {
        long entry = store.Table.Find(hash, source);
        if (entry == PhraseTable.NoEntry)
        {
            return default;
        }

        if (!_tableLists.TryGetValue(entry, out OptionList list))
        {
            int first = store.Options.Count;
            foreach (Candidate candidate in BestTranslations(source, entry))
            {
                store.AddFromTable(candidate.Offset, candidate.StatelessScore);
            }

            list = store.EndList(first);
            _tableLists.Add(entry, list);
        }

        return list;
    }

    private OptionList FindMixed(ulong hash, ReadOnlySpan<int> source, long overlayEntry)
    {
        long tableEntry = source.Contains(Vocabulary.Unknown) ? PhraseTable.NoEntry : store.Table.Find(hash, source);
        if (tableEntry == PhraseTable.NoEntry && overlayEntry == PhraseTable.NoEntry)
        {
            return default;
        }

        var key = new MixedListKey(tableEntry, overlayEntry, store.IsNearCorrections);
        if (!_mixedLists.TryGetValue(key, out OptionList list))
        {
            int first = store.Options.Count;
            foreach (PhraseEntry translation in MixedTranslations(source, tableEntry, overlayEntry))
            {
                store.AddEntry(source, translation);
            }

            store.Options.Items[first..].Sort(CompareBestFirst);
            list = store.EndList(first);
            _mixedLists.Add(key, list);
        }

        return list;
    }

    private List<PhraseEntry> MixedTranslations(ReadOnlySpan<int> source, long tableEntry, long overlayEntry)
    {
        PhraseTable table = store.Table;
        List<PhraseEntry> trained = [];
        if (tableEntry != PhraseTable.NoEntry)
        {
            foreach (Candidate candidate in BestTranslations(source, tableEntry))
            {
                trained.Add(PhraseEntry.Of(table.ReadAt(candidate.Offset), table.ScoreCount));
            }
        }

        if (overlayEntry == PhraseTable.NoEntry)
        {
            return trained;
        }

        List<PhraseEntry> corrected = system.Overlay!.Translations(overlayEntry, table.ScoreCount);
        return [.. PhraseEntry.Mix(trained, corrected, CorrectionShare(source.Length))];
    }

    private float CorrectionShare(int sourceLength)
    {
        if (store.IsNearCorrections)
        {
            return NearCorrectionsShare;
        }

        // A short phrase from one correction is weak evidence against the whole corpus.
        return sourceLength > ShortPhraseLength ? LongPhraseShare : ShortPhraseShare;
    }

    /// <summary>
    /// An entry's best translations, up to the table limit, by their stateless features and their stored language model
    /// estimates. The span is valid until the next call.
    /// </summary>
    private Span<Candidate> BestTranslations(ReadOnlySpan<int> source, long entry)
    {
        PhraseTable table = store.Table;
        long nextOffset = entry;
        int count = table.OpenEntry(ref nextOffset);
        table.PrefetchTranslations(nextOffset, count);
        Span<Candidate> sorted = _candidates.Reset(count);
        for (int i = 0; i < count; i++)
        {
            long offset = nextOffset;
            PhraseRecord record = table.Read(ref nextOffset);
            float statelessScore = store.StatelessScore(source, record);
            float estimate = statelessScore + (store.WeightPerLog10 * record.LanguageModelEstimate);

            // This is an insertion sort, because the table stores the translations in nearly this order.
            int place = i;
            while (place > 0 && sorted[place - 1].Estimate < estimate)
            {
                sorted[place] = sorted[place - 1];
                place--;
            }

            sorted[place] = new Candidate(estimate, statelessScore, offset);
        }

        return sorted[..Math.Min(count, system.TableLimit)];
    }

    /// <summary>The translation at an offset of the table, while it competes for a place among the options.</summary>
    private readonly record struct Candidate(float Estimate, float StatelessScore, long Offset);

    /// <summary>All that a list of mixed options depends on, apart from the weights.</summary>
    private readonly record struct MixedListKey(long TableEntry, long OverlayEntry, bool IsNearCorrections);
}
