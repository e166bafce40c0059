using Cluster.Engine.Learning.Analysis.Treebanks;

namespace Cluster.Engine.Learning.Analysis.Training;

/// <summary>
/// Compares the files of a treebank, to decide which <see cref="Annotations"/> of each to trust. Files differ in their
/// sets of fine tags, and some leave out lemmas or most features. To learn from those columns would only confuse.
/// </summary>
internal sealed class AnnotationSurvey
{
    /// <summary>A file uses the main set of fine tags if more than this share of its words has a tag of it.</summary>
    private const double MinFineTagShare = 0.8;

    /// <summary>A file has features if it has at least this share of as many for each word as the richest.</summary>
    private const double MinFeatureShare = 0.5;

    private readonly bool _mixesFormats;
    private readonly bool _hasWrittenChunks;
    private readonly HashSet<string> _mainFineTags;
    private readonly double _maxFeaturesPerWord;

    public AnnotationSurvey(IReadOnlyList<TreebankFile> files)
    {
        _mixesFormats = files.Any(file => file.IsConll2000) && files.Any(file => !file.IsConll2000);
        _hasWrittenChunks = files.SelectMany(file => file.Sentences).Any(sentence => sentence.HasChunks);
        TreebankFile[] mainFiles = [.. files.Where(file => !IsForPennTagger(file))];
        TreebankFile largest = mainFiles.MaxBy(file => file.Words.Count())!;
        _mainFineTags = [.. largest.Words.Select(word => word.FineTag)];
        _maxFeaturesPerWord = mainFiles.Max(FeaturesPerWord);
    }

    /// <summary>What can be trusted in every sentence of a file.</summary>
    public Annotations OfFile(TreebankFile file)
    {
        if (IsForPennTagger(file))
        {
            return Annotations.PennTags;
        }

        Annotations annotations = Annotations.Tags;
        if (file.Words.Average(word => _mainFineTags.Contains(word.FineTag) ? 1 : 0) > MinFineTagShare)
        {
            annotations |= Annotations.FineTags;
        }

        if (FeaturesPerWord(file) >= _maxFeaturesPerWord * MinFeatureShare)
        {
            annotations |= Annotations.Features;
        }

        if (file.Words.Any(word => word.Lemma != word.Form))
        {
            annotations |= Annotations.Lemmas;
        }

        return annotations;
    }

    /// <summary>What a sentence adds to that. Chunks derived from trees count only if no file gives any.</summary>
    public Annotations OfSentence(GoldSentence sentence)
    {
        Annotations annotations = sentence.HasTree ? Annotations.Trees : Annotations.None;
        if (sentence.HasChunks || (sentence.HasTree && !_hasWrittenChunks))
        {
            annotations |= Annotations.Chunks;
        }

        return annotations;
    }

    private static double FeaturesPerWord(TreebankFile file) =>
        file.Words.Average(word => word.Features.AsSpan().Count(FeatureBundle.ValueMark));

    private bool IsForPennTagger(TreebankFile file) => _mixesFormats && file.IsConll2000;
}
