using System.Runtime.InteropServices;
using Cluster.Engine.Learning.Extraction;
using Cluster.Engine.Models.LanguageModels;
using Cluster.Engine.Primitives;

namespace Cluster.Engine.Models.Lexicons;

/// <summary>Which translations of a source phrase are stored: the best <paramref name="Limit"/> by these weights.</summary>
/// <param name="Limit">Search chooses again among them, by the weights of the day.</param>
/// <param name="Weights">One for each score of a pair.</param>
/// <param name="LanguageModel">For a log10 probability.</param>
/// <param name="Word">For each target word.</param>
internal sealed record PhrasePruning(int Limit, float[] Weights, float LanguageModel, float Word);

/// <summary>Collects and prunes the translations of some source phrases, on any thread, for a <see cref="PhraseTableWriter"/>.</summary>
internal sealed class PhraseBatch(NgramTrie languageModel, PhrasePruning pruning)
{
    private readonly List<int> _words = [];
    private readonly List<float> _scores = [];
    private readonly List<Translation> _translations = [];
    private readonly List<(Range Source, Range Translations)> _entries = [];
    private int _firstOpen;

    public int Count => _entries.Count;

    /// <summary>Adds a translation of the source phrase that the next <see cref="EndSource"/> names. Links are sorted.</summary>
    public void Add(
        ReadOnlySpan<int> target,
        ReadOnlySpan<float> scores,
        in ReorderingScores reordering,
        ReadOnlySpan<WordLink> links
    )
    {
        uint state = NgramTrie.EmptyContext;
        float estimate = 0;
        foreach (int word in target)
        {
            state = GapExtractor.IsGap(word) ? NgramTrie.EmptyContext : state;
            estimate += GapExtractor.IsGap(word) ? 0 : languageModel.Score(ref state, languageModel.Known(word));
        }

        float rank = (pruning.LanguageModel * estimate) + (pruning.Word * target.Length);
        for (int i = 0; i < scores.Length; i++)
        {
            rank += pruning.Weights[i] * scores[i];
        }

        _translations.Add(new Translation(rank, _scores.Count, _words.Count, target.Length, links.Length, reordering));
        _scores.AddRange(scores);
        _scores.Add(estimate);
        _words.AddRange(target);
        foreach (WordLink link in links)
        {
            _words.Add((link.Source * target.Length) + link.Target);
        }
    }

    public void EndSource(ReadOnlySpan<int> source)
    {
        Span<Translation> open = CollectionsMarshal.AsSpan(_translations)[_firstOpen..];
        open.Sort(static (a, b) => a.Rank != b.Rank ? b.Rank.CompareTo(a.Rank) : a.Scores - b.Scores);
        CollectionsMarshal.SetCount(_translations, _firstOpen + Math.Min(open.Length, pruning.Limit));
        _entries.Add((_words.Count..(_words.Count + source.Length), _firstOpen.._translations.Count));
        _words.AddRange(source);
        _firstOpen = _translations.Count;
    }

    public ReadOnlySpan<int> Source(int entry) => CollectionsMarshal.AsSpan(_words)[_entries[entry].Source];

    public ReadOnlySpan<Translation> Translations(int entry) =>
        CollectionsMarshal.AsSpan(_translations)[_entries[entry].Translations];

    /// <summary>The scores, followed by the language model's estimate.</summary>
    public ReadOnlySpan<float> Scores(in Translation translation) =>
        CollectionsMarshal.AsSpan(_scores).Slice(translation.Scores, pruning.Weights.Length + 1);

    public ReadOnlySpan<int> Words(in Translation translation) =>
        CollectionsMarshal.AsSpan(_words).Slice(translation.Words, translation.WordCount);

    public ReadOnlySpan<int> Links(in Translation translation) =>
        CollectionsMarshal.AsSpan(_words).Slice(translation.Words + translation.WordCount, translation.LinkCount);

    public void Clear()
    {
        _words.Clear();
        _scores.Clear();
        _translations.Clear();
        _entries.Clear();
        _firstOpen = 0;
    }

    internal readonly record struct Translation(
        float Rank,
        int Scores,
        int Words,
        int WordCount,
        int LinkCount,
        ReorderingScores Reordering
    );
}
