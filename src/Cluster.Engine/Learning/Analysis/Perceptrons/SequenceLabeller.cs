using Cluster.Engine.Learning.Analysis.FeatureExtraction;
using Cluster.Engine.Learning.Analysis.Storage;

namespace Cluster.Engine.Learning.Analysis.Perceptrons;

/// <summary>
/// Gives each word of a sentence a label, greedily from left to right, with a linear model whose features may look at
/// the labels chosen so far. Every stage of an analyser but the parser is one. A subclass says which labels a word may
/// have and what its features are, and <see cref="LabellerTrainer"/> learns the weights.
/// <para>
/// Several methods take <c>previous</c>, the labels chosen so far. Its length is the position of the word to label.
/// </para>
/// </summary>
internal abstract class SequenceLabeller(LabelSet labels)
{
    /// <summary>The scores of a model with more outputs than this go on the heap.</summary>
    private const int MaxOutputsOnStack = 1024;

    public LabelSet Labels => labels;

    /// <summary>A table of <see cref="HashedWeights"/>, which is empty if the analyser lacks this stage.</summary>
    public ArrayOrSection<sbyte> Weights { get; set; }

    public bool IsTrained => !Weights.Span.IsEmpty;

    public abstract Hyperparameters Hyperparameters { get; }

    /// <summary>Returns the id of each word's label.</summary>
    public int[] Label(SentenceAttributes sentence) => Label(sentence, Weights.Span);

    /// <summary>The same with other weights than its own.</summary>
    public int[] Label(SentenceAttributes sentence, ReadOnlySpan<sbyte> weights)
    {
        Prepare(sentence);
        int[] chosen = new int[sentence.Count];
        Span<uint> buffer = stackalloc uint[FeatureList.Capacity];
        int rowLength = HashedWeights.RowLength(labels.OutputCount);
        Span<short> scores = rowLength <= MaxOutputsOnStack ? stackalloc short[rowLength] : new short[rowLength];
        for (int position = 0; position < chosen.Length; position++)
        {
            ReadOnlySpan<int> previous = chosen.AsSpan(0, position);
            ReadOnlySpan<int> candidates = Candidates(sentence, previous);
            if (candidates.Length > 1)
            {
                HashedWeights.Score(weights, ExtractFeatures(sentence, previous, new FeatureList(buffer)), scores);
                chosen[position] = labels.Best(scores, candidates).Label;
            }
            else
            {
                chosen[position] = candidates[0];
            }
        }

        return chosen;
    }

    /// <summary>Adds to a sentence whatever the features need that can be worked out once for all its words.</summary>
    public virtual void Prepare(SentenceAttributes sentence) { }

    /// <summary>The labels that the next word may have. There is at least one.</summary>
    public virtual ReadOnlySpan<int> Candidates(SentenceAttributes sentence, ReadOnlySpan<int> previous) => labels.Ids;

    /// <summary>Adds the next word's features to an empty list, and returns their hashes.</summary>
    public abstract Span<uint> ExtractFeatures(
        SentenceAttributes sentence,
        ReadOnlySpan<int> previous,
        FeatureList features
    );

    /// <summary>A label as the value of a feature, in which 0 is kept for no label.</summary>
    protected static uint AsFeature(int label) => (uint)label + 1;

    /// <summary>The label so many words back, <see cref="AsFeature"/>, or 0 before the start of the sentence.</summary>
    protected static uint PreviousLabel(ReadOnlySpan<int> previous, int distance) =>
        previous.Length < distance ? 0 : AsFeature(previous[^distance]);
}
