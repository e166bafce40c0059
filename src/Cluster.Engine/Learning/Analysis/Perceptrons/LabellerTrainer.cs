using Cluster.Engine.Learning.Analysis.FeatureExtraction;
using Cluster.Engine.Primitives;

namespace Cluster.Engine.Learning.Analysis.Perceptrons;

/// <summary>
/// Learns weights for a <see cref="SequenceLabeller"/> with an <see cref="AveragedPerceptron"/>. The features see the
/// labels that the model itself chose for earlier words, right or wrong, so it learns to recover from its mistakes.
/// Some features are hidden at random (dropout), so that it leans on no single one. The labeller is not changed, so
/// several threads may train with it at once.
/// </summary>
internal sealed class LabellerTrainer
{
    /// <summary>One feature in this many is hidden.</summary>
    private const int DropoutRatio = 8;

    private readonly SequenceLabeller _labeller;
    private readonly LabelSet _labels;
    private readonly SeededRandom _random;
    private readonly AveragedPerceptron _perceptron;
    private readonly uint[] _featureBuffer = new uint[FeatureList.Capacity];
    private readonly short[] _scores;
    private readonly int[] _chosen;

    private LabellerTrainer(SequenceLabeller labeller, LabelledSentence[] examples, SeededRandom random)
    {
        _labeller = labeller;
        _labels = labeller.Labels;
        _random = random;
        int[] lengths = Array.ConvertAll(examples, example => example.Sentence.Count);
        long words = lengths.Sum(length => (long)length);
        _perceptron = new AveragedPerceptron(words * labeller.Hyperparameters.WeightsPerWord, _labels.OutputCount);
        _scores = new short[HashedWeights.RowLength(_labels.OutputCount)];
        _chosen = new int[lengths.DefaultIfEmpty().Max()];
    }

    /// <summary>Returns a table of <see cref="HashedWeights"/>.</summary>
    public static sbyte[] Train(
        SequenceLabeller labeller,
        IEnumerable<LabelledSentence> sentences,
        int epochs,
        SeededRandom random,
        CancellationToken cancellation
    )
    {
        LabelledSentence[] examples = [.. sentences];
        foreach (LabelledSentence example in examples)
        {
            labeller.Prepare(example.Sentence);
        }

        var trainer = new LabellerTrainer(labeller, examples, random);
        for (int epoch = 0; epoch < epochs; epoch++)
        {
            random.Shuffle(examples.AsSpan());
            foreach (LabelledSentence example in examples)
            {
                cancellation.ThrowIfCancellationRequested();
                trainer.TrainOnSentence(example);
            }
        }

        return trainer._perceptron.Finish();
    }

    private void TrainOnSentence(LabelledSentence example)
    {
        SentenceAttributes sentence = example.Sentence;
        for (int position = 0; position < sentence.Count; position++)
        {
            ReadOnlySpan<int> previous = _chosen.AsSpan(0, position);
            ReadOnlySpan<int> candidates = _labeller.Candidates(sentence, previous);
            if (candidates.Length == 1)
            {
                _chosen[position] = candidates[0];
            }
            else
            {
                Span<uint> features = _labeller.ExtractFeatures(sentence, previous, new FeatureList(_featureBuffer));
                _chosen[position] = TrainOnWord(ApplyDropout(features), candidates, example.GoldLabels[position]);
            }
        }

        _perceptron.NextStep();
    }

    /// <summary>Removes some features in place, and returns those that are left.</summary>
    private Span<uint> ApplyDropout(Span<uint> features)
    {
        int hidden = features.Length / DropoutRatio;
        for (int i = 0; i < hidden; i++)
        {
            features[_random.Next(features.Length)] = features[^1];
            features = features[..^1];
        }

        return features;
    }

    /// <summary>Updates the weights if need be, and returns the label that the model chose before the update.</summary>
    private int TrainOnWord(ReadOnlySpan<uint> features, ReadOnlySpan<int> candidates, ReadOnlySpan<int> goldLabels)
    {
        HashedWeights.Score(_perceptron.Weights, features, _scores);
        LabelSet.ScoredLabel gold = _labels.Best(_scores, goldLabels);
        if (gold.Label == LabelSet.None || !candidates.Contains(gold.Label))
        {
            // The right label is not given, or an earlier mistake has ruled it out, so there is nothing to learn.
            return _labels.Best(_scores, candidates).Label;
        }

        LabelSet.ScoredLabel rival = _labels.Best(_scores, candidates, except: goldLabels);
        if (rival.Label == LabelSet.None)
        {
            return gold.Label;
        }

        if (gold.Score <= rival.Score + _labeller.Hyperparameters.Margin)
        {
            UpdateUnsharedOutputs(features, gold.Label, rival.Label, change: 1);
            UpdateUnsharedOutputs(features, rival.Label, gold.Label, change: -1);
        }

        return gold.Score >= rival.Score ? gold.Label : rival.Label;
    }

    /// <summary>Changes the weights for those parts of a label that the other label lacks.</summary>
    private void UpdateUnsharedOutputs(ReadOnlySpan<uint> features, int label, int otherLabel, int change)
    {
        ReadOnlySpan<int> otherOutputs = _labels.OutputsOf[otherLabel];
        foreach (int output in _labels.OutputsOf[label])
        {
            if (!otherOutputs.Contains(output))
            {
                _perceptron.Update(features, output, change);
            }
        }
    }
}
