using System.Runtime.InteropServices;
using Cluster.Engine.Models;
using Cluster.Engine.Primitives;

namespace Cluster.Engine.Learning.Extraction;

/// <summary>
/// How often words are linked, for lexical weights (Koehn, Och and Marcu, 2003). An unlinked word is counted with
/// the empty word, for which <see cref="Vocabulary.Unknown"/> stands.
/// </summary>
internal sealed class WordTranslations
{
    public const int Empty = Vocabulary.Unknown;

    private readonly Dictionary<ulong, int> _links = [];
    private readonly int[] _sourceTotals;
    private readonly int[] _targetTotals;

    public WordTranslations(int sourceWords, int targetWords) =>
        (_sourceTotals, _targetTotals) = (new int[sourceWords], new int[targetWords]);

    public WordTranslations(AlignedCorpus corpus)
        : this(corpus.Source.Vocabulary.Count, corpus.Target.Vocabulary.Count)
    {
        for (int sentence = 0; sentence < corpus.Count; sentence++)
        {
            Add(corpus.Source[sentence], corpus.Target[sentence], corpus.Links[sentence]);
        }
    }

    public void Add(ReadOnlySpan<int> source, ReadOnlySpan<int> target, ReadOnlySpan<WordLink> links)
    {
        Span<bool> sourceLinked = stackalloc bool[source.Length],
            targetLinked = stackalloc bool[target.Length];
        foreach (WordLink link in links)
        {
            Add(source[link.Source], target[link.Target]);
            sourceLinked[link.Source] = targetLinked[link.Target] = true;
        }

        for (int i = 0; i < Math.Max(source.Length, target.Length); i++)
        {
            if (i < source.Length && !sourceLinked[i])
            {
                Add(source[i], Empty);
            }

            if (i < target.Length && !targetLinked[i])
            {
                Add(Empty, target[i]);
            }
        }
    }

    public int Links(int source, int target) => _links.GetValueOrDefault(Key(source, target));

    /// <summary>Natural logs of the lexical weights of the source given the target, and of the target given the source.</summary>
    public (float Inverse, float Direct) Weigh(
        ReadOnlySpan<int> source,
        ReadOnlySpan<int> target,
        ReadOnlySpan<WordLink> links
    )
    {
        Span<(double Sum, int Links)> bySource = stackalloc (double, int)[source.Length];
        Span<(double Sum, int Links)> byTarget = stackalloc (double, int)[target.Length];
        foreach ((int i, int j) in links)
        {
            double count = _links[Key(source[i], target[j])];
            bySource[i] = (bySource[i].Sum + (count / _targetTotals[target[j]]), bySource[i].Links + 1);
            byTarget[j] = (byTarget[j].Sum + (count / _sourceTotals[source[i]]), byTarget[j].Links + 1);
        }

        double inverse = 1;
        for (int i = 0; i < source.Length; i++)
        {
            inverse *=
                bySource[i].Links > 0 ? bySource[i].Sum / bySource[i].Links
                : GapExtractor.IsGap(source[i]) ? 1
                : (double)_links[Key(source[i], Empty)] / _targetTotals[Empty];
        }

        double direct = 1;
        for (int j = 0; j < target.Length; j++)
        {
            direct *=
                byTarget[j].Links > 0 ? byTarget[j].Sum / byTarget[j].Links
                : GapExtractor.IsGap(target[j]) ? 1
                : (double)_links[Key(Empty, target[j])] / _sourceTotals[Empty];
        }

        return ((float)Math.Log(inverse), (float)Math.Log(direct));
    }

    private static ulong Key(int source, int target) => SeededRandom.Mix(((ulong)source << 32) | (uint)target);

    private void Add(int source, int target)
    {
        CollectionsMarshal.GetValueRefOrAddDefault(_links, Key(source, target), out _)++;
        _sourceTotals[source]++;
        _targetTotals[target]++;
    }
}
