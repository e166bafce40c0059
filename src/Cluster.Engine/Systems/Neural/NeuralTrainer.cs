using Cluster.Engine.Learning.Corpora;
using Cluster.Engine.Learning.Extraction;
using Cluster.Engine.Models;
using Cluster.Engine.PartFiles;
using Cluster.Engine.Primitives;
using Cluster.Engine.Systems.Neural.Networks;
using Cluster.Engine.Work;

namespace Cluster.Engine.Systems.Neural;

/// <summary>
/// Learns four networks, which produce the target or the source, forwards or backwards. The part's sections are the two
/// layouts; for each side that is produced, the starts and the entries of its <see cref="Choices"/>; and each network's weights.
/// </summary>
internal sealed class NeuralTrainer
{
    public const int Networks = 4;
    public const int FirstChoices = 1;
    public const int FirstWeights = FirstChoices + 4;
    public static readonly PartFormat Format = new("networks", 1, Sections: FirstWeights + Networks);

    private const int MostWords = 20_000;
    private const int MostEpochs = 6;

    // Each network takes these steps and one more for each word of the corpus, so a small corpus is read more often.
    private const int ExtraSteps = 600_000;

    private readonly AlignedCorpus _corpus;
    private readonly TrainingData _data;

    // By side, with the source first.
    private readonly EncodedText[] _texts;
    private readonly NetworkWord[][] _words;
    private readonly int _batches;
    private int _done;

    private NeuralTrainer(TrainingData data)
    {
        (_data, _corpus) = (data, data.Aligned);
        _texts = [_corpus.Source, _corpus.Target];
        _words = Array.ConvertAll(_texts, text =>
            Enumerable
                .Range(0, text.Vocabulary.Count)
                .Select(id => NetworkWord.Of(id, id < Vocabulary.FirstWord ? "" : text.Vocabulary[id]))
                .ToArray()
        );
        long steps = _corpus.Count + (((long)_corpus.Source.WordCount + _corpus.Target.WordCount) / 2);
        _batches = 1 + (int)(Math.Min(MostEpochs * steps, steps + ExtraSteps) / Network.Batch);
    }

    public static bool ProducesSource(int network) => network >= 2;

    public static bool RunsBackwards(int network) => network % 2 == 1;

    public static void Train(TrainingData data)
    {
        if (!data.Has(NeuralKind.NetworksPart))
        {
            new NeuralTrainer(data).Write(data.PathOf(NeuralKind.NetworksPart));
        }
    }

    private void Write(string path)
    {
        // Ids are in order of frequency. Words seen once teach the row of the unknown word.
        int[] known = Array.ConvertAll(_texts, text =>
            Math.Min(MostWords, Vocabulary.FirstWord + text.CountWords(text.Vocabulary.Count).Count(count => count > 1))
        );
        NetworkLayout[] layouts = [new(known[0], known[1]), new(known[1], known[0])];
        var choices = new Choices[2];
        float[][] weights = new float[Networks][];
        _data.Work.For(choices.Length, given => choices[given] = Count(given));
        _data.Work.For(Networks, network =>
            weights[network] = Learn(network, layouts[network / 2], choices[network / 2])
        );
        using var part = new PartWriter(path, Format);
        part.WriteSection<NetworkLayout>(layouts);
        foreach (Choices side in choices)
        {
            part.WriteSection<int>(side.Starts);
            part.WriteSection<Choice>(side.Entries);
        }

        Array.ForEach(weights, network => part.WriteSection<float>(network));
    }

    private Choices Count(int given)
    {
        Span<long> pairs = _data.Work.Allocate<long>(_texts[1 - given].WordCount).Span;
        for (int pair = 0, next = 0; pair < _corpus.Count; pair++)
        {
            ReadOnlySpan<int> from = _texts[given][pair],
                produced = _texts[1 - given][pair];
            int[] positions = Positions(pair, given);
            for (int word = 0; word < produced.Length; word++)
            {
                pairs[next++] = ((long)from[positions[word]] << 32) | (uint)produced[word];
            }
        }

        return Choices.Count(pairs, _words[given].Length, _words[1 - given]);
    }

    private int[] Positions(int pair, int given)
    {
        int[] positions = new int[_texts[1 - given][pair].Length];
        Step.Affiliate(_corpus.Links[pair], producesSource: given == 1, positions);
        return positions;
    }

    private NetworkWord[] Words(int pair, int side) =>
        Array.ConvertAll(_texts[side][pair].ToArray(), id => _words[side][id]);

    private unsafe float[] Learn(int network, NetworkLayout layout, Choices choices)
    {
        var random = SeededRandom.For(_data.Seed, network);
        using IEnumerator<Step> steps = Steps(network, random).GetEnumerator();
        fixed (int* starts = choices.Starts)
        fixed (Choice* entries = choices.Entries)
        {
            var learner = new NetworkLearner(layout, starts, entries, random);
            var batch = new Step[Network.Batch];
            for (int done = 0; done < _batches; done++)
            {
                _data.Work.Cancellation.ThrowIfCancellationRequested();
                for (int index = 0; index < batch.Length && steps.MoveNext(); index++)
                {
                    batch[index] = steps.Current;
                }

                learner.Learn(batch, Math.Min(1, 2f * (_batches - done) / _batches));
                if (Interlocked.Increment(ref _done) % 64 == 0)
                {
                    _data.Work.Progress(new WorkProgress("Learning networks", _done, Networks * _batches, "batches"));
                }
            }

            return learner.Weights;
        }
    }

    /// <summary>The steps of all the pairs, again and again, each time in a new order.</summary>
    private IEnumerable<Step> Steps(int network, SeededRandom random)
    {
        int[] order = [.. Enumerable.Range(0, _corpus.Count)];
        while (true)
        {
            random.Shuffle<int>(order);
            foreach (Step step in order.SelectMany(pair => StepsOf(network, pair)))
            {
                yield return step;
            }
        }
    }

    private Step[] StepsOf(int network, int pair)
    {
        int given = ProducesSource(network) ? 1 : 0;
        var steps = new Step[_texts[1 - given][pair].Length + 1];
        Step.Walk(Words(pair, given), Words(pair, 1 - given), Positions(pair, given), RunsBackwards(network), steps);
        return steps;
    }
}
