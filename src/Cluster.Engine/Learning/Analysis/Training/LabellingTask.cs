using Cluster.Engine.Learning.Analysis.Perceptrons;

namespace Cluster.Engine.Learning.Analysis.Training;

/// <summary>A labeller that is still to be trained, with what it is to learn from.</summary>
/// <param name="Labeller">It has its labels, but no weights yet.</param>
/// <param name="Examples">The examples that have its kind of annotation.</param>
/// <param name="GoldLabelsOf">For each position of an example, the labels that count as right.</param>
internal sealed record LabellingTask<TLabeller>(
    TLabeller Labeller,
    TrainingExample[] Examples,
    Func<TrainingExample, int[][]> GoldLabelsOf
)
    where TLabeller : SequenceLabeller
{
    /// <summary>Each example with its right labels, in order.</summary>
    public LabelledSentence[] LabelledSentences() =>
        Array.ConvertAll(Examples, example => new LabelledSentence(example.Sentence, GoldLabelsOf(example)));
}
