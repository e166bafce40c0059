using Cluster.Engine.Learning.Analysis.FeatureExtraction;
using Cluster.Engine.Learning.Analysis.Labellers;
using Cluster.Engine.Learning.Analysis.Parsing;
using Cluster.Engine.Learning.Analysis.Perceptrons;
using Cluster.Engine.Learning.Analysis.Storage;
using Cluster.Engine.Primitives;
using Cluster.Engine.Work;

namespace Cluster.Engine.Learning.Analysis.Training;

/// <summary>
/// Learns the weights of all an analyser's stages. A later stage must learn to cope with the mistakes that an earlier
/// one makes on new text, so it is not given the treebank's tags and features. Instead each fold of the treebank is
/// annotated by a model of the other folds, which is known as jackknifing. Once that is done, the stages that are kept
/// no longer depend on each other, and are trained side by side on all the folds. Each model is trained on one thread
/// from its own seed, so the number of threads does not change the result.
/// </summary>
internal sealed class StageTrainer(TrainingSet trainingSet, AnalyserLexiconBuilder lexicon, int seed, WorkContext work)
{
    /// <summary>With fewer examples, the other folds teach next to nothing, so no fold is held out.</summary>
    private const int MinExamplesToHoldOut = 100;

    // Each training run has a number, from which its seed is made. A run that holds out a fold has that fold's.
    private const int ParserRun = -1;
    private const int FinalRun = TrainingExample.FoldCount;
    private const long RunsPerLabeller = FinalRun - ParserRun + 1;

    /// <summary>Learns every stage.</summary>
    /// <param name="alongside">Other work to do while the parser, which is the slowest, keeps one thread busy.</param>
    public AnalyserModel Train(Action alongside)
    {
        TrainingExample[] tagged = trainingSet.With(Annotations.Tags);
        TrainingExample[] pennTagged = trainingSet.With(Annotations.PennTags);
        TrainingExample[] chunked = trainingSet.With(Annotations.Chunks);
        TrainingExample[] parsed = trainingSet.With(Annotations.Trees);
        TrainingExample[] withFeatures =
        [
            .. trainingSet.With(Annotations.Features).Where(example => !example.IsLowercaseCopy),
        ];
        AddTagHints(tagged, pennTagged);

        LabellingTask<Tagger> tags = LabellingTasks.ForTagger(tagged, isPennTagger: false);
        Jackknife(tags, toAnnotate: trainingSet.Examples, tags.Labeller.Annotate);
        LabellingTask<Tagger> pennTags = LabellingTasks.ForTagger(pennTagged, isPennTagger: true);
        if (pennTagged.Length > 0)
        {
            Jackknife(pennTags, toAnnotate: chunked, pennTags.Labeller.Annotate);
        }

        LabellingTask<MorphologyTagger> morphology = LabellingTasks.ForMorphology(withFeatures, tags.Labeller);
        Jackknife(morphology, toAnnotate: parsed, morphology.Labeller.Annotate);
        SetGoldHeads(parsed);

        LabellingTask<Chunker> chunks = LabellingTasks.ForChunker(chunked);
        LabellingTask<RelationLabeller> relations = LabellingTasks.ForRelations(parsed);
        LabellingTask<Segmenter> segments = LabellingTasks.ForSegmenter(trainingSet.SegmenterExamples);
        var model = new AnalyserModel(
            segments.Labeller,
            tags.Labeller,
            pennTags.Labeller,
            morphology.Labeller,
            chunks.Labeller,
            relations.Labeller
        );

        // The steps are started in order, so the slowest comes first. The analyser always runs the tagger, the
        // morphology tagger and the chunker, so those get weights even if they have no examples.
        work.Invoke(
            () => TrainParser(model, parsed),
            alongside,
            () => TrainOnAllFolds(tags),
            () => TrainIfItHasExamples(pennTags),
            () => TrainOnAllFolds(morphology),
            () => TrainOnAllFolds(chunks),
            () => TrainIfItHasExamples(relations),
            () => TrainSegmenter(segments)
        );
        return model;
    }

    private static void SetGoldHeads(TrainingExample[] examples)
    {
        foreach (TrainingExample example in examples)
        {
            for (int position = 0; position < example.Words.Length; position++)
            {
                example.Sentence[position].Head = example.Words[position].Head;
            }
        }
    }

    private void AddTagHints(TrainingExample[] tagged, TrainingExample[] pennTagged)
    {
        work.Invoke(
            () => HintTrainer.LearnTagHints(lexicon, EntryKind.TagHint, tagged, toAnnotate: trainingSet.Examples),
            () => HintTrainer.LearnTagHints(lexicon, EntryKind.PennTagHint, pennTagged, toAnnotate: pennTagged)
        );
        foreach (TrainingExample example in trainingSet.Examples)
        {
            example.Sentence.HideFirstCapital();
        }
    }

    /// <summary>Annotates the examples of each fold with the predictions of a model of the other folds.</summary>
    private void Jackknife<TLabeller>(
        LabellingTask<TLabeller> task,
        TrainingExample[] toAnnotate,
        Action<SentenceAttributes, int[]> annotate
    )
        where TLabeller : SequenceLabeller
    {
        if (toAnnotate.Length == 0)
        {
            return;
        }

        TLabeller labeller = task.Labeller;
        LabelledSentence[] all = task.LabelledSentences();
        bool holdsOut = all.Length >= MinExamplesToHoldOut;

        // These models are thrown away and there are many, so they get half the passes.
        int epochs = labeller.Hyperparameters.Epochs / 2;
        work.For(TrainingExample.FoldCount, fold =>
        {
            IEnumerable<LabelledSentence> sentences = holdsOut
                ? all.Where((_, index) => task.Examples[index].Fold != fold)
                : all;
            SeededRandom random = RandomFor(labeller, run: fold);
            sbyte[] weights = LabellerTrainer.Train(labeller, sentences, epochs, random, work.Cancellation);
            foreach (TrainingExample example in toAnnotate.Where(example => example.Fold == fold))
            {
                annotate(example.Sentence, labeller.Label(example.Sentence, weights));
            }
        });
    }

    private void TrainOnAllFolds<TLabeller>(LabellingTask<TLabeller> task)
        where TLabeller : SequenceLabeller
    {
        TLabeller labeller = task.Labeller;
        sbyte[] weights = LabellerTrainer.Train(
            labeller,
            task.LabelledSentences(),
            labeller.Hyperparameters.Epochs,
            RandomFor(labeller, FinalRun),
            work.Cancellation
        );
        labeller.Weights = new ArrayOrSection<sbyte>(weights);
    }

    private void TrainIfItHasExamples<TLabeller>(LabellingTask<TLabeller> task)
        where TLabeller : SequenceLabeller
    {
        if (task.Examples.Length > 0)
        {
            TrainOnAllFolds(task);
        }
    }

    private void TrainSegmenter(LabellingTask<Segmenter> task)
    {
        HintTrainer.LearnKnownWords(lexicon, task.Examples);
        TrainIfItHasExamples(task);
    }

    private void TrainParser(AnalyserModel model, TrainingExample[] examples)
    {
        if (examples.Length > 0)
        {
            SeededRandom random = RandomFor(model.RelationLabeller, ParserRun);
            sbyte[] weights = ParserTrainer.Train(examples.Select(example => example.Sentence), random, work);
            model.ParserWeights = new ArrayOrSection<sbyte>(weights);
        }
    }

    /// <summary>
    /// The number of labels tells the labellers apart well enough, as a shared sequence does no harm.
    /// </summary>
    private SeededRandom RandomFor(SequenceLabeller labeller, int run) =>
        SeededRandom.For(seed, (labeller.Labels.Names.Length * RunsPerLabeller) + run);
}
