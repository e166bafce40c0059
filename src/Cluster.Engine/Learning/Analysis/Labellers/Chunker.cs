using Cluster.Engine.Learning.Analysis.FeatureExtraction;
using Cluster.Engine.Learning.Analysis.Perceptrons;

namespace Cluster.Engine.Learning.Analysis.Labellers;

/// <summary>
/// Divides a tagged sentence into chunks, which are flat phrases such as noun groups. It labels the first word of a
/// chunk with B- and its type, as in B-NP, each later word with I- and the same type, and all other words with O.
/// </summary>
internal sealed class Chunker : SequenceLabeller
{
    // Indexed by the previous label as a feature, so the first element is for the start of the sentence.
    private readonly int[][] _candidatesAfter;

    public Chunker(string[] labelNames)
        : base(new LabelSet(labelNames))
    {
        _candidatesAfter = [.. labelNames.Prepend(Word.Outside).Select(LabelsThatMayFollow)];
    }

    public override Hyperparameters Hyperparameters { get; } = new(Epochs: 8, Margin: 30, WeightsPerWord: 8);

    public override ReadOnlySpan<int> Candidates(SentenceAttributes sentence, ReadOnlySpan<int> previous) =>
        _candidatesAfter[PreviousLabel(previous, 1)];

    public override Span<uint> ExtractFeatures(
        SentenceAttributes sentence,
        ReadOnlySpan<int> previous,
        FeatureList features
    )
    {
        int position = previous.Length;
        ref WordAttributes left2 = ref sentence[position - 2];
        ref WordAttributes left1 = ref sentence[position - 1];
        ref WordAttributes current = ref sentence[position];
        ref WordAttributes right1 = ref sentence[position + 1];
        ref WordAttributes right2 = ref sentence[position + 2];
        ref WordAttributes right3 = ref sentence[position + 3];
        uint label1 = PreviousLabel(previous, 1);
        uint label2 = PreviousLabel(previous, 2);

        // The labels just chosen.
        features.Add(label1);
        features.Add(label1, label2);
        features.Add(label1, current.ChunkerTag);
        features.Add(label1, current.Word);
        features.Add(label1, left1.Word);
        features.Add(label1, left1.ChunkerTag, current.ChunkerTag);
        features.Add(label1, current.ChunkerTag, right1.ChunkerTag);
        features.Add(label1, label2, current.ChunkerTag);
        features.Add(label1, current.TagHint, current.PennTagHint);

        // The words around.
        features.Add(left2.Word);
        features.Add(left1.Word);
        features.Add(current.Word);
        features.Add(right1.Word);
        features.Add(right2.Word);
        features.Add(left1.Word, current.Word);
        features.Add(current.Word, right1.Word);

        // Their tags.
        features.Add(current.ChunkerTag);
        features.Add(right1.ChunkerTag);
        features.Add(left2.ChunkerTag, left1.ChunkerTag);
        features.Add(left1.ChunkerTag, current.ChunkerTag);
        features.Add(current.ChunkerTag, right1.ChunkerTag);
        features.Add(right1.ChunkerTag, right2.ChunkerTag);
        features.Add(left2.ChunkerTag, left1.ChunkerTag, current.ChunkerTag);
        features.Add(left1.ChunkerTag, current.ChunkerTag, right1.ChunkerTag);
        features.Add(current.ChunkerTag, right1.ChunkerTag, right2.ChunkerTag);
        features.Add(current.Tag, right1.Tag, right2.Tag, right3.Tag);

        // Words beside tags.
        features.Add(left1.Word, current.ChunkerTag);
        features.Add(left1.ChunkerTag, current.Word);
        features.Add(current.Word, right1.ChunkerTag);
        features.Add(current.ChunkerTag, right1.Word);

        // Spelling and other kinds of tag, which help with rare words.
        features.Add(current.Suffix2);
        features.Add(current.Suffix3);
        features.Add(left1.Shape, current.Shape);
        features.Add(left1.FineTag, current.FineTag);
        features.Add(current.FineTag, right1.TagHint);
        return features.Hashes;
    }

    private int[] LabelsThatMayFollow(string previous) =>
        [.. Labels.Ids.Where(label => ChunkLabels.MayFollow(Labels.Names[label], previous))];
}
