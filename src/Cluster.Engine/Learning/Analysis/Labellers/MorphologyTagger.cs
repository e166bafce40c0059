using Cluster.Engine.Learning.Analysis.FeatureExtraction;
using Cluster.Engine.Learning.Analysis.Perceptrons;

namespace Cluster.Engine.Learning.Analysis.Labellers;

/// <summary>
/// Chooses the morphological features of each word of a tagged sentence. A label is a whole
/// <see cref="FeatureBundle"/>, and a word may only have a bundle that the treebank has with its tag.
/// </summary>
/// <param name="bundles">The labels, from <see cref="LabelsFor"/>.</param>
/// <param name="bundlesOfTagLabel">For each label of the <see cref="Tagger"/>, the bundles that it allows.</param>
internal sealed class MorphologyTagger(LabelSet bundles, int[][] bundlesOfTagLabel) : SequenceLabeller(bundles)
{
    private readonly uint[] _bundleHashes = Array.ConvertAll(bundles.Names, bundle => FeatureHash.Of(bundle));
    private readonly uint[] _syntacticHashes = Array.ConvertAll(bundles.Names, HashOfSyntacticFeatures);

    public int[][] BundlesOfTagLabel => bundlesOfTagLabel;

    public override Hyperparameters Hyperparameters { get; } = new(Epochs: 6, Margin: 20, WeightsPerWord: 6);

    /// <summary>Bundles as labels whose parts are their single features.</summary>
    public static LabelSet LabelsFor(string[] bundles) => new(bundles, FeatureBundle.Separator);

    /// <summary>Writes the chosen labels into the sentence, for the later stages.</summary>
    public void Annotate(SentenceAttributes sentence, int[] labels)
    {
        for (int position = 0; position < labels.Length; position++)
        {
            ref WordAttributes word = ref sentence[position];
            word.Bundle = _bundleHashes[labels[position]];
            word.SyntacticTag = word.FineTag + _syntacticHashes[labels[position]];
        }
    }

    public override ReadOnlySpan<int> Candidates(SentenceAttributes sentence, ReadOnlySpan<int> previous) =>
        bundlesOfTagLabel[sentence[previous.Length].TagLabel];

    public override Span<uint> ExtractFeatures(
        SentenceAttributes sentence,
        ReadOnlySpan<int> previous,
        FeatureList features
    )
    {
        int position = previous.Length;
        ref WordAttributes left3 = ref sentence[position - 3];
        ref WordAttributes left2 = ref sentence[position - 2];
        ref WordAttributes left1 = ref sentence[position - 1];
        ref WordAttributes current = ref sentence[position];
        ref WordAttributes right1 = ref sentence[position + 1];
        ref WordAttributes right2 = ref sentence[position + 2];
        uint label1 = PreviousLabel(previous, 1);
        uint label2 = PreviousLabel(previous, 2);
        uint label3 = PreviousLabel(previous, 3);

        // The word itself, and above all its ending.
        features.Add(current.FineTag);
        features.Add(current.Word);
        features.Add(current.Word, current.FineTag);
        features.Add(current.Suffix1, current.Tag);
        features.Add(current.Suffix2, current.Tag);
        features.Add(current.Suffix3, current.Tag);
        features.Add(current.Suffix4, current.Tag);
        features.Add(current.Suffix5);
        features.Add(current.Prefix2, current.Tag);

        // The bundles just chosen, with which it may agree.
        features.Add(label1, current.Tag);
        features.Add(label2, left1.Tag, current.Tag);
        features.Add(label3, left2.Tag, current.Tag);

        // The words before it.
        features.Add(left1.Word, current.Tag);
        features.Add(left1.Word, current.Suffix2);
        features.Add(left2.Word, current.Tag);
        features.Add(left3.Word, current.Tag);
        features.Add(left1.FineTag, current.Word);
        features.Add(left1.FineTag, left2.FineTag, current.FineTag);

        // The words after it.
        features.Add(right1.Word, current.Tag);
        features.Add(right1.FineTag, current.Word);
        features.Add(right1.Suffix1, right1.Tag, current.Suffix2);
        features.Add(right1.Suffix3, current.Tag);
        features.Add(right2.Suffix3, right1.Tag, current.Tag);
        features.Add(right1.FineTag, right2.FineTag, current.FineTag);
        return features.Hashes;
    }

    private static uint HashOfSyntacticFeatures(string bundle) =>
        FeatureHash.Of(string.Concat(FeatureBundle.Split(bundle).Where(BearsOnSyntax)));

    private static bool BearsOnSyntax(string feature) =>
        FeatureBundle.NameOf(feature) is "Case" or "VerbForm" or "PronType" or "Poss" or "Reflex" or "Voice";
}
