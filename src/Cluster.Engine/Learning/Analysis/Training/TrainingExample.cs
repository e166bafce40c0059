using Cluster.Engine.Learning.Analysis.FeatureExtraction;

namespace Cluster.Engine.Learning.Analysis.Training;

/// <summary>One way of writing a sentence of the treebank, as a member of the <see cref="TrainingSet"/>.</summary>
/// <param name="Words">The right analysis.</param>
/// <param name="Sentence">What the stages see. Training fills it in as each stage is learned.</param>
/// <param name="Annotations">The parts of the analysis to learn from.</param>
/// <param name="Fold">The part of the treebank that it is in, with the other ways of writing the sentence.</param>
/// <param name="IsLowercaseCopy">Whether it differs from another example only by being in lower case.</param>
internal sealed record TrainingExample(
    Word[] Words,
    SentenceAttributes Sentence,
    Annotations Annotations,
    int Fold,
    bool IsLowercaseCopy = false
)
{
    /// <summary>The number of parts into which the treebank is cut, so that each can be held out in turn.</summary>
    public const int FoldCount = 5;

    /// <summary>Whether its fine tags are of the set that its tagger learns.</summary>
    public bool HasFineTags => Has(Annotations.FineTags) || Has(Annotations.PennTags);

    public bool Has(Annotations annotation) => (Annotations & annotation) != 0;
}
