using System.Runtime.InteropServices;
using Cluster.Engine.Models.LanguageModels;
using Cluster.Engine.Primitives;

namespace Cluster.Engine.Models.Lexicons;

/// <summary>
/// Collects some entries for a <see cref="PhraseTableWriter"/>, so that threads can score and prune them while another
/// writes. To make an entry, <see cref="Add"/> all the translations of a source phrase and then call
/// <see cref="EndSource"/>, which keeps the best of them. Everything lies in a few flat lists, which are reused.
/// </summary>
internal sealed class PhraseBatch(NgramTrie languageModel, PhrasePruning pruning)
{
    // Each translation's target words and then its packed links, and each entry's source words.
    private readonly List<int> _integers = [];

    // Each translation's scores and then its language model estimate.
    private readonly List<float> _scores = [];
    private readonly List<Translation> _translations = [];
    private readonly List<Entry> _entries = [];

    // The translations from here on belong to the source phrase that has not been ended yet.
    private int _firstOpenTranslation;

    /// <summary>The number of entries.</summary>
    public int Count => _entries.Count;

    /// <summary>Adds a translation of the source phrase that the next <see cref="EndSource"/> names.</summary>
    /// <param name="target">Its words.</param>
    /// <param name="scores">One for each of the pruning's weights.</param>
    /// <param name="reordering">Its reordering scores.</param>
    /// <param name="links">Its links, counted within the pair, in order of source and target.</param>
    public void Add(
        ReadOnlySpan<int> target,
        ReadOnlySpan<float> scores,
        in ReorderingScores reordering,
        ReadOnlySpan<WordLink> links
    )
    {
        float estimate = LanguageModelEstimate(target);
        float rank = (pruning.LanguageModelWeight * estimate) + (pruning.WordWeight * target.Length);
        for (int i = 0; i < scores.Length; i++)
        {
            rank += pruning.ScoreWeights[i] * scores[i];
        }

        _translations.Add(
            new Translation(rank, _scores.Count, _integers.Count, target.Length, links.Length, reordering)
        );
        _scores.AddRange(scores);
        _scores.Add(estimate);
        _integers.AddRange(target);
        foreach (WordLink link in links)
        {
            _integers.Add(PhraseRecord.PackLink(link, target.Length));
        }
    }

    /// <summary>Makes an entry of the best translations that were added since the last one.</summary>
    public void EndSource(ReadOnlySpan<int> source)
    {
        Span<Translation> open = CollectionsMarshal.AsSpan(_translations)[_firstOpenTranslation..];
        open.Sort(CompareBestFirst);
        int keptEnd = _firstOpenTranslation + Math.Min(open.Length, pruning.Limit);
        CollectionsMarshal.SetCount(_translations, keptEnd);

        int sourceStart = _integers.Count;
        _integers.AddRange(source);
        _entries.Add(new Entry(sourceStart.._integers.Count, _firstOpenTranslation..keptEnd));
        _firstOpenTranslation = keptEnd;
    }

    public ReadOnlySpan<int> Source(int entry) => CollectionsMarshal.AsSpan(_integers)[_entries[entry].Source];

    /// <summary>An entry's translations, best first.</summary>
    public ReadOnlySpan<Translation> Translations(int entry) =>
        CollectionsMarshal.AsSpan(_translations)[_entries[entry].Translations];

    /// <summary>The scores, followed by the language model's estimate.</summary>
    public ReadOnlySpan<float> Scores(in Translation translation) =>
        CollectionsMarshal.AsSpan(_scores).Slice(translation.ScoresStart, pruning.ScoreWeights.Length + 1);

    public ReadOnlySpan<int> Words(in Translation translation) =>
        CollectionsMarshal.AsSpan(_integers).Slice(translation.WordsStart, translation.WordCount);

    /// <summary>The links, as <see cref="PhraseRecord.PackLink"/> gives them.</summary>
    public ReadOnlySpan<int> PackedLinks(in Translation translation)
    {
        int linksStart = translation.WordsStart + translation.WordCount;
        return CollectionsMarshal.AsSpan(_integers).Slice(linksStart, translation.LinkCount);
    }

    public void Clear()
    {
        _integers.Clear();
        _scores.Clear();
        _translations.Clear();
        _entries.Clear();
        _firstOpenTranslation = 0;
    }

    /// <summary>Ties go to the translation that was added first.</summary>
    private static int CompareBestFirst(Translation a, Translation b) =>
        a.Rank != b.Rank ? b.Rank.CompareTo(a.Rank) : a.ScoresStart - b.ScoresStart;

    /// <summary>The log10 probability of some words with no context. After a gap there is no context either.</summary>
    private float LanguageModelEstimate(ReadOnlySpan<int> target)
    {
        uint state = NgramTrie.EmptyContext;
        float logProb = 0;
        foreach (int word in target)
        {
            if (GapMarkers.IsGap(word))
            {
                state = NgramTrie.EmptyContext;
            }
            else
            {
                logProb += languageModel.Score(ref state, languageModel.KnownOrUnknown(word));
            }
        }

        return logProb;
    }

    /// <summary>A translation's weighted sum for pruning, and where the rest of it lies in the batch's lists.</summary>
    internal readonly record struct Translation(
        float Rank,
        int ScoresStart,
        int WordsStart,
        int WordCount,
        int LinkCount,
        ReorderingScores Reordering
    );

    private readonly record struct Entry(Range Source, Range Translations);
}
