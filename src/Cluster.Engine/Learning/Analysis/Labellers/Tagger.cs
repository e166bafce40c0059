using Cluster.Engine.Learning.Analysis.FeatureExtraction;
using Cluster.Engine.Learning.Analysis.Perceptrons;

namespace Cluster.Engine.Learning.Analysis.Labellers;

/// <summary>
/// Chooses each word's part of speech. A label is a universal tag, such as NOUN, together with a fine tag from the
/// treebank's own set, such as NNS.
/// <para>
/// Where CoNLL-2000 files come beside CoNLL-U ones, their Penn tags follow other conventions. A second instance, the
/// Penn tagger, then learns those, with the main tagger's choices as a guide, and the chunker reads its tags.
/// </para>
/// </summary>
internal sealed class Tagger : SequenceLabeller
{
    /// <summary>Splits a label into two parts. The slash keeps a fine tag apart from a universal one like it.</summary>
    private const string FineTagPrefix = "\t/";

    /// <summary>How many words back to look for a verb.</summary>
    private const int VerbWindow = 8;

    private readonly bool _isPennTagger;

    // For each label, the hashes of its universal tag and of its whole name.
    private readonly uint[] _tagHashes;
    private readonly uint[] _labelHashes;

    /// <param name="labelNames">Each is a <see cref="LabelName"/>.</param>
    /// <param name="isPennTagger">Whether this is the second tagger.</param>
    public Tagger(string[] labelNames, bool isPennTagger)
        : base(new LabelSet(labelNames))
    {
        _isPennTagger = isPennTagger;
        Tags = Array.ConvertAll(labelNames, name => name.Split(FineTagPrefix)[0]);
        FineTags = Array.ConvertAll(labelNames, name => name.Split(FineTagPrefix)[1]);
        _tagHashes = Array.ConvertAll(Tags, tag => FeatureHash.Of(tag));
        _labelHashes = Array.ConvertAll(labelNames, name => FeatureHash.Of(name));
    }

    /// <summary>Each label's universal tag.</summary>
    public string[] Tags { get; }

    /// <summary>Each label's fine tag.</summary>
    public string[] FineTags { get; }

    public override Hyperparameters Hyperparameters { get; } = new(Epochs: 8, Margin: 30, WeightsPerWord: 12);

    public static string LabelName(string tag, string fineTag) => tag + FineTagPrefix + fineTag;

    /// <summary>Writes the chosen labels into the sentence, for the later stages.</summary>
    public void Annotate(SentenceAttributes sentence, int[] labels)
    {
        for (int position = 0; position < labels.Length; position++)
        {
            int label = labels[position];
            ref WordAttributes word = ref sentence[position];
            word.ChunkerTag = _labelHashes[label];
            if (!_isPennTagger)
            {
                word.Tag = _tagHashes[label];
                word.FineTag = _labelHashes[label];
                word.TagLabel = label;
            }
        }
    }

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
        uint label1 = PreviousLabel(previous, 1);
        uint label2 = PreviousLabel(previous, 2);
        uint leftTag = position == 0 ? 0 : _tagHashes[previous[^1]];

        // The words to the right have no tags yet, so their hints stand in for them.
        uint hint = HintOf(current);
        uint isKnown = hint == TagHints.Unknown ? 0u : 1;
        uint commonest = TagHints.CommonestTag(hint);
        uint rightHint1 = HintOf(right1);
        uint rightCommonest1 = TagHints.CommonestTag(rightHint1);
        uint rightCommonest2 = TagHints.CommonestTag(HintOf(right2));

        // The word's spelling, and its tags in the treebank.
        features.Add(current.Word);
        features.Add(current.CasedWord, current.Shape);
        features.Add(current.Shape);
        features.Add(current.CharacterClass);
        features.Add(current.CharacterClass, isKnown);
        features.Add(current.Shape, current.Length, isKnown);
        features.Add(current.Prefix1);
        features.Add(current.Prefix2);
        features.Add(current.Prefix3);
        features.Add(current.Suffix1);
        features.Add(current.Suffix2);
        features.Add(current.Suffix3);
        features.Add(current.Suffix4);
        features.Add(current.Suffix5);
        features.Add(current.Suffix2, current.Shape);
        features.Add(hint);
        features.Add(commonest, current.Shape);

        // The labels just chosen.
        features.Add(label1);
        features.Add(label1, label2);
        features.Add(label1, hint);
        features.Add(leftTag, current.Word);
        features.Add(leftTag, current.Suffix2);
        features.Add(label1, rightCommonest1);

        // The words around.
        features.Add(left1.Word);
        features.Add(left2.Word);
        features.Add(right1.Word);
        features.Add(right2.Word);
        features.Add(left1.Word, current.Word);
        features.Add(current.Word, right1.Word);
        features.Add(left1.Suffix3);
        features.Add(right1.Suffix3);
        features.Add(right1.Suffix1, right1.Shape);
        features.Add(left1.Shape, current.Shape, right1.Shape);

        // Hints in their context.
        features.Add(rightHint1);
        features.Add(hint, rightCommonest1);
        features.Add(current.Word, rightCommonest1);
        features.Add(rightCommonest1, rightCommonest2);
        features.Add(current.Word, rightCommonest1, rightCommonest2);
        features.Add(hint, left1.Word);
        features.Add(hint, right1.Word);
        features.Add(PreviousVerb(sentence, previous), hint);
        if (_isPennTagger)
        {
            // The main tagger's choices.
            features.Add(current.FineTag);
            features.Add(current.FineTag, hint);
            features.Add(current.FineTag, label1);
            features.Add(current.FineTag, right1.FineTag);
            features.Add(current.FineTag, current.Shape, isKnown);
        }

        return features.Hashes;
    }

    private uint HintOf(in WordAttributes word) => _isPennTagger ? word.PennTagHint : word.TagHint;

    /// <summary>
    /// The nearest verb to the left, which tells a participle from a past tense, and an infinitive from a present. An
    /// auxiliary is given by its word, any other verb by its label, and none by 0.
    /// </summary>
    private uint PreviousVerb(SentenceAttributes sentence, ReadOnlySpan<int> previous)
    {
        int first = Math.Max(0, previous.Length - VerbWindow);
        for (int position = previous.Length - 1; position >= first; position--)
        {
            switch (Tags[previous[position]])
            {
                case "AUX":
                    return sentence[position].Word;
                case "VERB":
                    return AsFeature(previous[position]);
            }
        }

        return 0;
    }
}
