using Cluster.Engine.Learning.Analysis.Labellers;
using Cluster.Engine.Learning.Analysis.Perceptrons;

namespace Cluster.Engine.Learning.Analysis.Training;

/// <summary>
/// Makes the <see cref="LabellingTask{TLabeller}"/> of each labeller: it finds the labels that the examples have, and
/// says which are right for each word. Labels are numbered commonest first, so that a tie goes to the commoner.
/// </summary>
internal static class LabellingTasks
{
    public static LabellingTask<Segmenter> ForSegmenter(TrainingExample[] examples)
    {
        var segmenter = new Segmenter();
        int[][] singletons = SingletonsOf(segmenter.Labels);
        return new(segmenter, examples, example => [.. example.Words.SelectMany(LabelsOfTokens)]);

        IEnumerable<int[]> LabelsOfTokens(Word word) =>
            Enumerable
                .Range(word.Start, word.End - word.Start)
                .Select(token => singletons[Segmenter.LabelOf(word, token)]);
    }

    /// <summary>Where an example's fine tags are of another set, any label with the universal tag is right.</summary>
    public static LabellingTask<Tagger> ForTagger(TrainingExample[] examples, bool isPennTagger)
    {
        Word[] withFineTags = [.. WordsOf(examples.Where(example => example.HasFineTags))];
        IEnumerable<string> tagsWithoutFine = WordsOf(examples)
            .Select(word => word.Tag)
            .Except(withFineTags.Select(word => word.Tag));
        string[] labelNames =
        [
            .. Frequencies.CommonestFirst(withFineTags.Select(TagLabelName)),
            .. tagsWithoutFine.Select(tag => Tagger.LabelName(tag, Word.None)),
        ];
        var tagger = new Tagger(labelNames, isPennTagger);

        Func<TrainingExample, int[][]> exactLabels = OneLabelPerWord(tagger, TagLabelName);
        Dictionary<string, int[]> labelsOfTag = tagger
            .Labels.Ids.GroupBy(label => tagger.Tags[label])
            .ToDictionary(labels => labels.Key, labels => labels.ToArray());
        return new(tagger, examples, GoldLabelsOf);

        int[][] GoldLabelsOf(TrainingExample example) =>
            example.HasFineTags ? exactLabels(example) : Array.ConvertAll(example.Words, word => labelsOfTag[word.Tag]);
    }

    /// <summary>The examples must already have the tagger's predictions.</summary>
    public static LabellingTask<MorphologyTagger> ForMorphology(TrainingExample[] examples, Tagger tagger)
    {
        IEnumerable<string> seen = WordsOf(examples).Select(word => word.Features).Append(Word.None);
        LabelSet bundles = MorphologyTagger.LabelsFor(Frequencies.CommonestFirst(seen));
        var morphologyTagger = new MorphologyTagger(bundles, BundlesOfTagLabels(examples, tagger, bundles));
        return new(morphologyTagger, examples, OneLabelPerWord(morphologyTagger, word => word.Features));
    }

    public static LabellingTask<Chunker> ForChunker(TrainingExample[] examples)
    {
        IEnumerable<string> seen = WordsOf(examples).Select(word => word.Chunk).Append(Word.Outside);
        var chunker = new Chunker(Frequencies.CommonestFirst(seen));
        return new(chunker, examples, OneLabelPerWord(chunker, word => word.Chunk));
    }

    public static LabellingTask<RelationLabeller> ForRelations(TrainingExample[] examples)
    {
        IEnumerable<string> seen = WordsOf(examples).Select(word => word.Relation).Where(name => name != Word.Root);
        var labeller = new RelationLabeller([Word.Root, .. Frequencies.CommonestFirst(seen)]);
        return new(labeller, examples, OneLabelPerWord(labeller, word => word.Relation));
    }

    private static IEnumerable<Word> WordsOf(IEnumerable<TrainingExample> examples) =>
        examples.SelectMany(example => example.Words);

    private static string TagLabelName(Word word) => Tagger.LabelName(word.Tag, word.FineTag);

    /// <summary>For each label, an array of it alone, which all the words with that label share.</summary>
    private static int[][] SingletonsOf(LabelSet labels) => Array.ConvertAll(labels.Ids, label => new[] { label });

    private static Func<TrainingExample, int[][]> OneLabelPerWord(SequenceLabeller labeller, Func<Word, string> nameOf)
    {
        int[][] singletons = SingletonsOf(labeller.Labels);
        return example => Array.ConvertAll(example.Words, GoldLabelsOf);

        int[] GoldLabelsOf(Word word) => singletons[labeller.Labels.IdOf(nameOf(word))];
    }

    /// <summary>
    /// For each label of the tagger, the bundles that were seen with it. A label that was seen with none gets those of
    /// its universal tag, and failing that the empty bundle.
    /// </summary>
    private static int[][] BundlesOfTagLabels(TrainingExample[] examples, Tagger tagger, LabelSet bundles)
    {
        HashSet<int>[] ofLabel = Array.ConvertAll(tagger.Labels.Ids, _ => new HashSet<int>());
        foreach (TrainingExample example in examples)
        {
            foreach ((int position, Word word) in example.Words.Index())
            {
                if (TagLabelOf(example, position, tagger) is int label)
                {
                    ofLabel[label].Add(bundles.IdOf(word.Features));
                }
            }
        }

        ILookup<string, int> ofTag = WordsOf(examples).ToLookup(word => word.Tag, word => bundles.IdOf(word.Features));
        return Array.ConvertAll(tagger.Labels.Ids, AllowedBundles);

        int[] AllowedBundles(int label)
        {
            IEnumerable<int> seen = ofLabel[label].Count > 0 ? ofLabel[label] : ofTag[tagger.Tags[label]].Distinct();
            return [.. seen.DefaultIfEmpty(bundles.IdOf(Word.None)).Order()];
        }
    }

    /// <summary>
    /// A word's right label of the tagger. Where its fine tag is of another set, the tagger's prediction stands in if
    /// it has the right universal tag. Otherwise the label is not known.
    /// </summary>
    private static int? TagLabelOf(TrainingExample example, int position, Tagger tagger)
    {
        Word word = example.Words[position];
        if (example.Has(Annotations.FineTags))
        {
            return tagger.Labels.IdOf(TagLabelName(word));
        }

        int predicted = example.Sentence[position].TagLabel;
        return tagger.Tags[predicted] == word.Tag ? predicted : null;
    }
}
