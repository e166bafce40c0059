using Cluster.Engine.Learning.Extraction;
using Cluster.Engine.Primitives;
using Cluster.Engine.Systems.Neural.Networks;
using Cluster.Engine.Work;

namespace Cluster.Engine.Systems.Neural;

/// <summary>
/// Learns a network for each <see cref="NetworkRole"/> from the aligned corpus, and writes them as
/// <see cref="StoredNetworks"/>. Each network learns on one thread with its own random numbers, so the result does not
/// depend on the number of threads.
/// </summary>
internal sealed class NeuralTrainer
{
    // A network learns from one epoch and this many examples more, so a small corpus is read more often.
    private const int ExtraExamples = 600_000;
    private const int MostEpochs = 6;

    private const int BatchesPerReport = 64;

    private readonly TrainingData _data;
    private readonly int _batchesPerNetwork;

    // Counted over all the networks, from several threads.
    private int _batchesDone;

    private NeuralTrainer(TrainingData data)
    {
        _data = data;
        _batchesPerNetwork = BatchesFor(data.Aligned);
    }

    /// <summary>Writes the networks, unless an interrupted run has already done so.</summary>
    public static void Train(TrainingData data)
    {
        if (!data.Has(NeuralKind.NetworksPart))
        {
            new NeuralTrainer(data).LearnAndWrite(data.PathOf(NeuralKind.NetworksPart));
        }
    }

    private static int BatchesFor(AlignedCorpus corpus)
    {
        // A sentence pair has an example for each produced word, and one for its start.
        long meanWordsPerSide = ((long)corpus.Source.WordCount + corpus.Target.WordCount) / 2;
        long examplesPerEpoch = corpus.Count + meanWordsPerSide;
        long examples = Math.Min(MostEpochs * examplesPerEpoch, examplesPerEpoch + ExtraExamples);
        return 1 + (int)(examples / Network.BatchSize);
    }

    private void LearnAndWrite(string path)
    {
        NetworkCorpus[] sides = NetworkCorpus.ForBothSides(_data.Aligned);
        var shortlists = new Shortlists[sides.Length];
        _data.Work.For(sides.Length, side => shortlists[side] = sides[side].CountShortlists(_data.Work));

        float[][] weights = new float[NetworkRole.All.Count][];
        _data.Work.For(weights.Length, network =>
        {
            NetworkRole role = NetworkRole.All[network];
            weights[network] = Learn(role, sides[role.SideIndex], shortlists[role.SideIndex]);
        });
        StoredNetworks.Write(path, Array.ConvertAll(sides, side => side.Layout), shortlists, weights);
    }

    private unsafe float[] Learn(NetworkRole role, NetworkCorpus corpus, Shortlists shortlists)
    {
        var random = SeededRandom.For(_data.Seed, role.Index);
        using IEnumerator<NetworkExample> examples = corpus.EndlessExamples(role.RunsBackwards, random).GetEnumerator();
        fixed (int* starts = shortlists.Starts)
        fixed (ShortlistEntry* entries = shortlists.Entries)
        {
            var learner = new NetworkLearner(corpus.Layout, new ShortlistView(starts, entries), random);
            var batch = new NetworkExample[Network.BatchSize];
            for (int batchNumber = 0; batchNumber < _batchesPerNetwork; batchNumber++)
            {
                _data.Work.Cancellation.ThrowIfCancellationRequested();
                for (int index = 0; index < batch.Length && examples.MoveNext(); index++)
                {
                    batch[index] = examples.Current;
                }

                learner.Learn(batch, RateFactor(batchNumber));
                CountBatch();
            }

            return learner.Weights;
        }
    }

    /// <summary>
    /// The schedule of the learning rates: full for the first half of training, then falling evenly to 0.
    /// </summary>
    private float RateFactor(int batchNumber) =>
        Math.Min(1, 2f * (_batchesPerNetwork - batchNumber) / _batchesPerNetwork);

    private void CountBatch()
    {
        int done = Interlocked.Increment(ref _batchesDone);
        if (done % BatchesPerReport == 0)
        {
            int total = NetworkRole.All.Count * _batchesPerNetwork;
            _data.Work.Progress(new WorkProgress("Learning networks", done, total, "batches"));
        }
    }
}
