using Cluster.Engine.Learning.Analysis.FeatureExtraction;

namespace Cluster.Engine.Learning.Analysis.Perceptrons;

/// <summary>A sentence for a <see cref="SequenceLabeller"/> to learn from.</summary>
/// <param name="Sentence">What the labeller sees.</param>
/// <param name="GoldLabels">For each word, the labels that count as right. A word with none teaches nothing.</param>
internal sealed record LabelledSentence(SentenceAttributes Sentence, int[][] GoldLabels);
