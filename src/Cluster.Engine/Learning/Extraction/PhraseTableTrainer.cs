using Cluster.Engine.Models;
using Cluster.Engine.Models.LanguageModels;
using Cluster.Engine.Models.Lexicons;
using Cluster.Engine.Work;
using Cluster.Engine.Work.Memory;

namespace Cluster.Engine.Learning.Extraction;

/// <summary>
/// Turns an aligned corpus into a <see cref="PhraseTable"/> file. It extracts and counts the phrase pairs, scores them,
/// and writes the best translations of each source phrase.
/// <para>
/// Buckets are scored on all threads, but must be written in order for the file to be always the same. So they go in
/// waves: while one wave is being scored, one task writes the wave before it.
/// </para>
/// </summary>
internal static class PhraseTableTrainer
{
    private const int BucketsPerThread = 4;

    /// <summary>
    /// The scores of a pair in the order in which a table stores them, each with a weight that serves before tuning.
    /// "Direct" is the target given the source, and "inverse" the source given the target.
    /// </summary>
    public static IReadOnlyList<FeatureWeight> Scores { get; } =
    [
        new("phrase_inverse", 0.06),
        new("lexical_inverse", 0.04),
        new("phrase_direct", 0.08),
        new("lexical_direct", 0.03),
    ];

    /// <summary>Writes the table and returns the number of pairs in it.</summary>
    /// <param name="corpus">The sentence pairs.</param>
    /// <param name="languageModel">Estimates each translation's words, for pruning and for search.</param>
    /// <param name="pruning">Which translations are stored.</param>
    /// <param name="path">The file to write.</param>
    /// <param name="work">Threads, memory and progress.</param>
    /// <param name="gaps">Whether the table has the pairs of <see cref="GapExtractor"/> in place of plain ones.</param>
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
        var smoothing = new PhraseSmoothing(buckets);
        var words = new WordTranslations(corpus);
        TargetTotals.Fill(buckets, smoothing, work);

        using var writer = new PhraseTableWriter(path, ScoreLayout.Compact(Scores.Count), work.Area);
        int waveSize = BucketsPerThread * work.Threads;
        PhraseBatch[] beingScored = NewBatches(waveSize, languageModel, pruning);
        PhraseBatch[] beingWritten = NewBatches(waveSize, languageModel, pruning);

        // The last round has nothing left to score, and only writes.
        for (int firstBucket = 0; firstBucket < buckets.Length + waveSize; firstBucket += waveSize)
        {
            int bucketsToScore = Math.Clamp(buckets.Length - firstBucket, 0, waveSize);
            work.For(1 + bucketsToScore, task =>
            {
                if (task == 0)
                {
                    WriteAndClear(beingWritten, writer);
                }
                else
                {
                    ScoreAndRelease(ref buckets[firstBucket + task - 1], beingScored[task - 1]);
                }
            });
            (beingScored, beingWritten) = (beingWritten, beingScored);
            int bucketsWritten = Math.Min(firstBucket, buckets.Length);
            work.Progress(new WorkProgress("Scoring phrases", bucketsWritten, buckets.Length, "buckets"));
        }

        writer.Finish();
        return writer.PairCount;

        void ScoreAndRelease(ref Block<PhrasePair> bucket, PhraseBatch batch)
        {
            new BucketScorer(corpus, smoothing, words, gaps).Score(bucket.Span, batch);
            bucket = default;
        }
    }

    private static PhraseBatch[] NewBatches(int count, NgramTrie languageModel, PhrasePruning pruning) =>
        [.. Enumerable.Range(0, count).Select(_ => new PhraseBatch(languageModel, pruning))];

    private static void WriteAndClear(PhraseBatch[] batches, PhraseTableWriter writer)
    {
        foreach (PhraseBatch batch in batches)
        {
            writer.Add(batch);
            batch.Clear();
        }
    }
}
