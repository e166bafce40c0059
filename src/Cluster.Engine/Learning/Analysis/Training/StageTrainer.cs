using Cluster.Engine.Learning.Analysis.Perceptrons;
using Cluster.Engine.Learning.Analysis.Stages;
using Cluster.Engine.Primitives;
using Cluster.Engine.Work;

namespace Cluster.Engine.Learning.Analysis.Training;

/// <summary>
/// Learns the stages in order. A later stage must learn from the mistakes that an earlier one makes on new text, so each fold
/// of the treebank is labelled by a model of the other folds. Each model is learned on one thread from its own seed.
/// </summary>
internal sealed class StageTrainer(Syllabus syllabus, Lexicon.Builder lexicon, int seed, WorkContext work)
{
    // With fewer sentences a model of the other folds knows next to nothing, so each fold is labelled by a model of all.
    private const int LeastToFold = 100;

    private readonly Example[] _examples = syllabus.Examples;

    /// <summary>Learns every stage, and does some <paramref name="other"/> work while the parser keeps one thread busy.</summary>
    public AnalyserModel Train(Action other)
    {
        Example[] tagged = With(Teaches.Tags),
            secondTagged = With(Teaches.SecondTags),
            chunked = With(Teaches.Chunks);
        work.Invoke(
            () => Hints.LearnTags(lexicon, Entry.TagHint, tagged, _examples),
            () => Hints.LearnTags(lexicon, Entry.PennHint, secondTagged, secondTagged)
        );
        Array.ForEach(_examples, example => example.Sheet.HideFirstCapital());

        List<Action> last = [other];
        (Tagger tagger, Func<Example, Word, int[]> rightTags) = NewTagger(tagged, second: false);
        last.Add(Jackknife(tagger, tagged, _examples, rightTags, tagger.Write));
        (Tagger secondTagger, rightTags) = NewTagger(secondTagged, second: true);
        if (secondTagged.Length > 0)
        {
            last.Add(Jackknife(secondTagger, secondTagged, chunked, rightTags, secondTagger.Write));
        }

        Example[] trees = With(Teaches.Trees),
            featured = [.. With(Teaches.Features).Where(example => !example.IsCopy)];
        Morphology morphology = NewMorphology(tagger, featured);
        last.Add(Jackknife(morphology, featured, trees, Right(morphology, word => word.Features), morphology.Write));

        var chunker = new Chunker(LabelSet.Ranked(Words(chunked).Select(word => word.Chunk).Append(Word.Outside)));
        last.Add(() => Learn(chunker, chunked, Right(chunker, word => word.Chunk)));
        var relations = new RelationLabeller([
            Word.Root,
            .. LabelSet.Ranked(Words(trees).Select(word => word.Relation).Where(relation => relation != Word.Root)),
        ]);
        var model = new AnalyserModel(new Segmenter(), tagger, secondTagger, morphology, chunker, relations);
        if (trees.Length > 0)
        {
            foreach (Example example in trees)
            {
                for (int at = 0; at < example.Words.Length; at++)
                {
                    example.Sheet[at].Head = example.Words[at].Head;
                }
            }

            last.Insert(0, () =>
                model.Parser = new(
                    ParserTrainer.Learn(trees.Select(example => example.Sheet), Random(relations, -1), work)
                )
            );
            last.Add(() => Learn(relations, trees, Right(relations, word => word.Relation)));
        }

        if (syllabus.Segmented.Length > 0)
        {
            last.Add(() => LearnSegmenter(model.Segmenter));
        }

        work.Invoke([.. last]);
        return model;
    }

    private static IEnumerable<Word> Words(IEnumerable<Example> examples) =>
        examples.SelectMany(example => example.Words);

    private static Func<Example, Word, int[]> Right(Stage stage, Func<Word, string> label)
    {
        int[][] alone = Array.ConvertAll(stage.Labels.All, id => new[] { id });
        return (_, word) => alone[stage.Labels[label(word)]];
    }

    private static Lesson Lesson(Example example, Func<Example, Word, int[]> right) =>
        new(example.Sheet, Array.ConvertAll(example.Words, word => right(example, word)));

    // In a file with fine tags of another set, any label with the word's universal tag is right.
    private static (Tagger, Func<Example, Word, int[]>) NewTagger(Example[] examples, bool second)
    {
        Word[] full = [.. Words(examples.Where(example => example.Has(Teaches.FineTags | Teaches.SecondTags)))];
        (string Tag, string Fine)[] pairs =
        [
            .. full.CountBy(word => (word.Tag, word.FineTag))
                .OrderByDescending(pair => pair.Value)
                .Select(pair => pair.Key),
            .. Words(examples)
                .Select(word => word.Tag)
                .Except(full.Select(word => word.Tag))
                .Select(tag => (tag, Word.None)),
        ];
        var exact = pairs.Index().ToDictionary(pair => pair.Item, pair => new[] { pair.Index });
        var loose = pairs
            .Index()
            .GroupBy(pair => pair.Item.Tag, pair => pair.Index)
            .ToDictionary(tag => tag.Key, tag => tag.ToArray());
        return (
            new Tagger(Array.ConvertAll(pairs, pair => Tagger.Name(pair.Tag, pair.Fine)), second),
            (example, word) =>
                example.Has(Teaches.FineTags | Teaches.SecondTags) ? exact[(word.Tag, word.FineTag)] : loose[word.Tag]
        );
    }

    private static Morphology NewMorphology(Tagger tagger, Example[] examples)
    {
        LabelSet bundles = Morphology.Bundles(
            LabelSet.Ranked(Words(examples).Select(word => word.Features).Append(Word.None))
        );
        ILookup<string, int> ofTag = Words(examples)
            .Select(word => (word.Tag, word.Features))
            .Distinct()
            .ToLookup(pair => pair.Tag, pair => bundles[pair.Features]);
        ILookup<int, int> ofLabel = examples
            .SelectMany(example =>
                example.Words.Select((word, at) => (example, word, Guess: example.Sheet[at].TagLabel))
            )
            .Where(use => use.example.Has(Teaches.FineTags) || tagger.Tags[use.Guess] == use.word.Tag)
            .Select(use =>
                (
                    Label: use.example.Has(Teaches.FineTags)
                        ? tagger.Labels[Tagger.Name(use.word.Tag, use.word.FineTag)]
                        : use.Guess,
                    Bundle: bundles[use.word.Features]
                )
            )
            .Distinct()
            .ToLookup(pair => pair.Label, pair => pair.Bundle);
        return new Morphology(
            bundles,
            Array.ConvertAll(tagger.Labels.All, label =>
                (ofLabel.Contains(label) ? ofLabel[label] : ofTag[tagger.Tags[label]])
                    .DefaultIfEmpty(bundles[Word.None])
                    .Order()
                    .ToArray()
            )
        );
    }

    private Example[] With(Teaches teaches) => [.. _examples.Where(example => example.Has(teaches))];

    private SeededRandom Random(Stage stage, int fold) =>
        SeededRandom.For(seed, (stage.Labels.Names.Length * (Example.Folds + 2L)) + fold);

    private void Learn(Stage stage, Example[] examples, Func<Example, Word, int[]> right) =>
        stage.Table = new(
            stage.Learn(
                examples.Select(example => Lesson(example, right)),
                Random(stage, Example.Folds),
                work.Cancellation
            )
        );

    // Labels the pupils fold by fold, and returns the work of learning the stage's own weights from all the teachers.
    private Action Jackknife(
        Stage stage,
        Example[] teachers,
        Example[] pupils,
        Func<Example, Word, int[]> right,
        Action<Sheet, int[]> write
    )
    {
        (int Fold, Lesson Lesson)[] lessons = Array.ConvertAll(teachers, example =>
            (example.Fold, Lesson(example, right))
        );
        work.For(pupils.Length == 0 ? 0 : Example.Folds, fold =>
        {
            sbyte[] table = stage.Learn(
                lessons
                    .Where(lesson => lesson.Fold != fold || lessons.Length < LeastToFold)
                    .Select(lesson => lesson.Lesson),
                Random(stage, fold),
                work.Cancellation,
                hasty: true
            );
            foreach (Example pupil in pupils.Where(pupil => pupil.Fold == fold))
            {
                write(pupil.Sheet, stage.Label(pupil.Sheet, table));
            }
        });
        return () => Learn(stage, teachers, right);
    }

    private void LearnSegmenter(Segmenter segmenter)
    {
        Hints.LearnRuns(lexicon, syllabus.Segmented);
        int[][] alone = Array.ConvertAll(segmenter.Labels.All, id => new[] { id });
        IEnumerable<Lesson> lessons = syllabus.Segmented.Select(example => new Lesson(
            example.Sheet,
            [
                .. example.Words.SelectMany(word =>
                    Enumerable
                        .Range(word.Start, word.End - word.Start)
                        .Select(token => alone[Segmenter.LabelOf(word, token)])
                ),
            ]
        ));
        segmenter.Table = new(segmenter.Learn(lessons, Random(segmenter, Example.Folds), work.Cancellation));
    }
}
