using System.Runtime.InteropServices;
using Cluster.Engine.Models;
using Cluster.Engine.Models.LanguageModels;
using Cluster.Engine.Models.Lexicons;
using Cluster.Engine.Primitives;
using Cluster.Engine.Work;
using Cluster.Engine.Work.Memory;

namespace Cluster.Engine.Learning.Extraction;

/// <summary>Turns an aligned corpus into a <see cref="PhraseTable"/> file: extracts, counts, scores and prunes.</summary>
internal sealed class PhraseTableTrainer
{
    private const int BucketsPerThread = 4;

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
    public static IReadOnlyList<FeatureWeight> Scores { get; } =
    [
        new("phrase_inverse", 0.06),
        new("lexical_inverse", 0.04),
        new("phrase_direct", 0.08),
        new("lexical_direct", 0.03),
    ];

    /// <summary>Writes the table and returns the number of pairs in it.</summary>
    public static long Train(
        AlignedCorpus corpus,
        NgramTrie languageModel,
        PhrasePruning pruning,
        string path,
        WorkContext work,
        bool gaps = false
    )
    {
        Block<PhrasePair>[] buckets = PhraseCounts.Count(corpus, gaps, work);
        var trainer = new PhraseTableTrainer(corpus, new PhraseSmoothing(buckets));
        TargetTotals.Fill(buckets, trainer._smoothing, work);
        using var writer = new PhraseTableWriter(path, ScoreLayout.Compact(Scores.Count), work.Area);
        PhraseBatch[] NewWave() =>
            [
                .. Enumerable
                    .Range(0, BucketsPerThread * work.Threads)
                    .Select(_ => new PhraseBatch(languageModel, pruning)),
            ];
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
                    trainer.Score(buckets[first + task - 1].Span, scoring[task - 1], gaps);
                    buckets[first + task - 1] = default;
                }
            });
            (scoring, writing) = (writing, scoring);
            work.Progress(
                new WorkProgress("Scoring phrases", Math.Min(first, buckets.Length), buckets.Length, "buckets")
            );
        }

        writer.Finish();
        return writer.PairCount;
    }

    private void Score(ReadOnlySpan<PhrasePair> pairs, PhraseBatch batch, bool gaps)
    {
        (List<int> gappedSource, List<int> gappedTarget) = ([], []);
        var links = new List<WordLink>();
        while (!pairs.IsEmpty)
        {
            int length = 0;
            float freed = 0;
            int total = 0;
            for (; length < pairs.Length && pairs[length].Example.SourceHash == pairs[0].Example.SourceHash; length++)
            {
                total += pairs[length].Count;
                freed += _smoothing.Discount(pairs[length].Count);
            }

            ReadOnlySpan<int> source = _corpus
                .Source[pairs[0].Example.Sentence]
                .Slice(pairs[0].Example.SourceStart, pairs[0].Example.SourceLength);
            foreach (ref readonly PhrasePair pair in pairs[..length])
            {
                ReadOnlySpan<int> target = _corpus
                    .Target[pair.Example.Sentence]
                    .Slice(pair.Example.TargetStart, pair.Example.TargetLength);
                if (gaps)
                {
                    GapExtractor.Read(_corpus, pair.Example, gappedSource, gappedTarget, links);
                    source = CollectionsMarshal.AsSpan(gappedSource);
                    target = CollectionsMarshal.AsSpan(gappedTarget);
                }
                else
                {
                    InnerLinks(pair.Example, links);
                }

                (float lexicalInverse, float lexicalDirect) = _words.Weigh(
                    source,
                    target,
                    CollectionsMarshal.AsSpan(links)
                );
                float kept = pair.Count - _smoothing.Discount(pair.Count);
                ReadOnlySpan<float> scores =
                [
                    MathF.Log((kept + (pair.TargetFreed * length / _smoothing.Pairs)) / pair.TargetCount),
                    lexicalInverse,
                    MathF.Log((kept + (freed * pair.TargetPairs / _smoothing.Pairs)) / total),
                    lexicalDirect,
                ];
                batch.Add(target, scores, _smoothing.Reordering(pair), CollectionsMarshal.AsSpan(links));
            }

            batch.EndSource(source);
            pairs = pairs[length..];
        }
    }

    /// <summary>Lists the links inside a pair, counted from its corner.</summary>
    private void InnerLinks(in PhraseOccurrence pair, List<WordLink> links)
    {
        links.Clear();
        foreach (WordLink link in _corpus.Links[pair.Sentence])
        {
            if ((uint)(link.Source - pair.SourceStart) < pair.SourceLength)
            {
                links.Add(new WordLink(link.Source - pair.SourceStart, link.Target - pair.TargetStart));
            }
        }
    }
}
