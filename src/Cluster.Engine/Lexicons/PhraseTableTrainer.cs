using System.Runtime.InteropServices;
using Cluster.Engine.LanguageModels;

namespace Cluster.Engine.Lexicons;

/// <summary>Turns an aligned corpus into a <see cref="PhraseTable"/> file: extracts, counts, scores and prunes.</summary>
internal sealed class PhraseTableTrainer
{
    private const int BucketsPerThread = 8;
    private static readonly int Extra = (int)Knob.Get("EXTRA", 3);
    private static readonly int Lower = (int)Knob.Get("LOWER", 0);

    private readonly AlignedCorpus _corpus;
    private readonly PhraseSmoothing _smoothing;
    private readonly WordTranslations _words;

    private PhraseTableTrainer(AlignedCorpus corpus, PhraseSmoothing smoothing)
    {
        _corpus = corpus;
        _smoothing = smoothing;
        _words = new WordTranslations(corpus);
    }

    /// <summary>The scores of a pair, in order, each with a weight that serves before tuning.</summary>
    public static IReadOnlyList<Models.FeatureWeight> Scores { get; } =
    [
        new("phrase_inverse", 0.06), new("lexical_inverse", 0.04), new("phrase_direct", 0.08), new("lexical_direct", 0.03),
        new("rarity", 0), new("unlinked_source", 0), new("unlinked_target", 0),
    ];

    /// <summary>Writes the table and returns the number of pairs in it.</summary>
    public static long Train(AlignedCorpus corpus, NgramTrie languageModel, PhrasePruning pruning, string path, WorkContext work)
    {
        PhrasePair[][] buckets = PhraseCounts.Count(corpus, work);
        var trainer = new PhraseTableTrainer(corpus, new PhraseSmoothing(buckets, corpus.Alignments.Count));
        TargetTotals.Fill(buckets, trainer._smoothing, work);
        using var writer = new PhraseTableWriter(path, Scores.Count);
        PhraseBatch[] NewWave() => [.. Enumerable.Range(0, BucketsPerThread * work.Threads).Select(_ => new PhraseBatch(languageModel, pruning))];
        (PhraseBatch[] scoring, PhraseBatch[] writing) = (NewWave(), NewWave());
        for (int first = 0; first < buckets.Length + scoring.Length; first += scoring.Length)
        {
            // Task 0 writes the wave before this one, in order, while the others score.
            work.For(1 + Math.Clamp(buckets.Length - first, 0, scoring.Length), task =>
            {
                if (task == 0)
                {
                    Array.ForEach(writing, writer.Add);
                    Array.ForEach(writing, batch => batch.Clear());
                }
                else
                {
                    trainer.Score(buckets[first + task - 1], scoring[task - 1]);
                    buckets[first + task - 1] = [];
                }
            });
            (scoring, writing) = (writing, scoring);
            work.Progress(new WorkProgress("Scoring phrases", Math.Min(first, buckets.Length), buckets.Length, "buckets"));
        }

        writer.Finish();
        return writer.PairCount;
    }

    private void Score(ReadOnlySpan<PhrasePair> pairs, PhraseBatch batch)
    {
        var links = new List<WordLink>();
        while (!pairs.IsEmpty)
        {
            int length = 0;
            float freed = 0;
            var total = default(PhrasePair);
            for (; length < pairs.Length && pairs[length].Example.SourceHash == pairs[0].Example.SourceHash; length++)
            {
                PhraseSmoothing.Add(ref total, pairs[length]);
                freed += _smoothing.Discount(pairs[length].Count);
            }

            ReadOnlySpan<int> source = _corpus.SourceOf(pairs[0].Example.Aligned).Slice(pairs[0].Example.SourceStart, pairs[0].Example.SourceLength);
            foreach (ref readonly PhrasePair pair in pairs[..length])
            {
                ReadOnlySpan<int> target = _corpus.TargetOf(pair.Example.Aligned).Slice(pair.Example.TargetStart, pair.Example.TargetLength);
                (int linkedSources, int linkedTargets) = InnerLinks(pair.Example, links);
                (float lexicalInverse, float lexicalDirect) = _words.Weigh(source, target, CollectionsMarshal.AsSpan(links));
                float kept = pair.Count - _smoothing.Discount(pair.Count);
                ReadOnlySpan<float> scores =
                [
                    MathF.Log((kept + (pair.TargetFreed * (Lower == 0 ? (float)length / _smoothing.Pairs : MathF.Exp(lexicalInverse)))) / pair.TargetCount),
                    lexicalInverse,
                    MathF.Log((kept + (freed * (Lower == 0 ? (float)pair.TargetPairs / _smoothing.Pairs : MathF.Exp(lexicalDirect)))) / total.Count),
                    lexicalDirect,
                    (Extra & 1) == 0 ? 0 : 1f / pair.Count,
                    (Extra & 2) == 0 ? 0 : source.Length - linkedSources,
                    (Extra & 2) == 0 ? 0 : target.Length - linkedTargets,
                ];
                batch.Add(target, scores, _smoothing.Reordering(pair, total), CollectionsMarshal.AsSpan(links));
            }

            batch.EndSource(source);
            pairs = pairs[length..];
        }
    }

    /// <summary>Lists the links inside a pair, counted from its corner, and returns how many words on each side have one.</summary>
    private (int Sources, int Targets) InnerLinks(in PhraseOccurrence pair, List<WordLink> links)
    {
        links.Clear();
        (int sources, int targets) = (0, 0);
        foreach (WordLink link in _corpus.LinksOf(pair.Aligned))
        {
            if ((uint)(link.Source - pair.SourceStart) < pair.SourceLength)
            {
                links.Add(new WordLink(link.Source - pair.SourceStart, link.Target - pair.TargetStart));
                sources |= 1 << links[^1].Source;
                targets |= 1 << links[^1].Target;
            }
        }

        return (int.PopCount(sources), int.PopCount(targets));
    }
}
