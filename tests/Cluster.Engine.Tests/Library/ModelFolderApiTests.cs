using System.Globalization;
using Cluster.Engine.Library;
using Cluster.Engine.Training;
using Cluster.Engine.Work;

namespace Cluster.Engine.Tests.Library;

/// <summary>Training, tuning and learning through the public API.</summary>
public sealed class ModelFolderApiTests : IDisposable
{
    private readonly TempFolder _folder = new();

    private string Model => _folder["model"];

    [Fact]
    public void EveryFormOfACorpusGivesTheModelThatTheTrainerDoes()
    {
        (string[] source, string[] target) = MadeUpCorpus.Make(pairs: 250, seed: 1);
        Trainer.Train(
            new TrainingJob("xx", "yy", new Bitext("", source, target)),
            _folder["expected"],
            new WorkContext()
        );
        string expected = ModelFolder.Describe(_folder["expected"]).Version;
        string table = _folder.Write("table.tsv", ["xx\tyy", .. source.Zip(target, (from, to) => $"{from}\t{to}")]);

        Assert.Equal(expected, Train(MadeUpModel.Corpus(pairs: 250)).Model.Version);
        Assert.Equal(expected, Train(ParallelCorpus.FromTranslatorFiles(table)).Model.Version);
        using var shortForm = TranslationModel.Train(
            "xx",
            "yy",
            _folder.Write("xx", source),
            _folder.Write("yy", target),
            Model
        );
        Assert.Equal(expected, shortForm.Description.Version);
    }

    [Fact]
    public void TheResultAndTheNotesSayWhatBecameOfThePairs()
    {
        List<string> notes = [];
        var options = new TrainingOptions
        {
            From = "en",
            To = "fr",
            Corpus = ParallelCorpus.FromPairs([
                new("The cat.", "Le chat."),
                new("Nothing.", ""),
                new("A dog.", "Un chien."),
            ]),
            OnNote = notes.Add,
        };
        TrainingResult result = ModelFolder.Train(Model, options);

        Assert.Equal((2, 0), (result.PairsUsed, result.PairsHeldOut));
        SkippedPairGroup skipped = Assert.Single(result.Skipped);
        Assert.Equal((1, "with an empty side", (int?)2), (skipped.Count, skipped.Reason, skipped.FirstLine));
        Assert.Contains(notes, note => note.Contains("not tuned", StringComparison.Ordinal));
        Assert.All(notes, LibraryErrorTests.AssertIsForAProgram);
    }

    [Fact]
    public void CancelledTrainingLeavesNoModelAndContinuesLater()
    {
        using var cancellation = new CancellationTokenSource();
        List<string> notes = [];
        TrainingOptions options = OptionsThatInterruptTuning(cancellation.Cancel, notes);
        Assert.Throws<OperationCanceledException>(() => ModelFolder.Train(Model, options, cancellation.Token));
        Assert.False(Directory.Exists(Model));

        Assert.NotNull(ModelFolder.Train(Model, options).Model.Systems[0].DevScore);
        Assert.Contains(notes, note => note.StartsWith("Continuing", StringComparison.Ordinal));
    }

    [Fact]
    public void AHandlersExceptionReachesTheCallerAndFinishedWorkIsKept()
    {
        IOException? handlersFailure = new("The log is full.");
        List<string> notes = [];
        TrainingOptions options = OptionsThatInterruptTuning(FailUnlessMended, notes);
        Assert.Same(handlersFailure, Assert.Throws<IOException>(() => ModelFolder.Train(Model, options)));

        handlersFailure = null;
        ModelFolder.Train(Model, options);
        Assert.Contains(notes, note => note.StartsWith("Continuing", StringComparison.Ordinal));

        void FailUnlessMended()
        {
            if (handlersFailure is not null)
            {
                throw handlersFailure;
            }
        }
    }

    [Fact]
    public async Task TwoSystemsOfOneFolderCanBeTunedAtOnce()
    {
        string[] systems = ["phrase", "stack"];
        var training = new TrainingOptions
        {
            From = "xx",
            To = "yy",
            Corpus = MadeUpModel.Corpus(pairs: 100),
            Systems = systems,
            Tune = false,
        };
        ModelFolder.Train(Model, training);
        (string[] source, string[] target) = MadeUpCorpus.Make(pairs: 30, seed: 2);

        // The first run starts the second, and then pauses until that has finished or has said that it must wait.
        var secondCannotGoOn = new TaskCompletionSource();
        Task? second = null;
        Tune("phrase", new ProgressHandler(_ => StartSecondAndPause()));
        await second!;

        Assert.All(ModelFolder.Describe(Model).Systems, system => Assert.NotNull(system.DevScore));

        void StartSecondAndPause()
        {
            second ??= Task.Run(() => Tune("stack", progress: null));
            Task.WaitAny(second, secondCannotGoOn.Task);
        }

        void Tune(string system, ProgressHandler? progress)
        {
            var options = new TuningOptions
            {
                Source = TextSource.FromLines(source),
                References = [TextSource.FromLines(target)],
                System = system,
                Progress = progress,
                OnNote = _ => secondCannotGoOn.TrySetResult(),
            };
            ModelFolder.Tune(Model, options);
        }
    }

    [Fact]
    public void EveryUseOfTranslatorsFilesSaysWhichEntriesItLeftOut()
    {
        string[] reviewed = ["msgid \"s1 s2\"", "msgstr \"Reviewed\""];
        string[] fuzzy = ["#, fuzzy", "msgid \"s3\"", "msgstr \"Not reviewed\""];
        string file = _folder.Write("yy.po", [.. reviewed, "", .. fuzzy]);
        string expected = $"The files of {file} have 1 entry that is fuzzy or awaiting review, and so left out.";
        var entries = ParallelCorpus.FromTranslatorFiles(file);

        List<string> trainingNotes = [];
        var training = new TrainingOptions
        {
            From = "xx",
            To = "yy",
            Corpus = MadeUpModel.Corpus(pairs: 100),
            DevSet = entries,
            OnNote = trainingNotes.Add,
        };
        ModelFolder.Train(Model, training);
        Assert.Contains(expected, trainingNotes);

        Assert.Contains(expected, ModelFolder.Learn(Model, new LearningOptions { Corrections = entries }).Report);

        List<string> memoryNotes = [];
        var reading = new ReadingOptions
        {
            From = "xx",
            To = "yy",
            OnNote = memoryNotes.Add,
        };
        Assert.Equal(1, TranslationMemory.FromFiles([file], reading).Count);
        Assert.Equal([expected], memoryNotes);
    }

    [Fact]
    public void RepeatingALessonOfCorrectionsAndPatternsAddsNoChange()
    {
        TrainExamplePatterns();
        var lesson = new LearningOptions
        {
            Corrections = ParallelCorpus.FromPairs([new TranslationPair("John misses Mary.", "Jean rate Marie.")]),
            Patterns = TextSource.FromLines(["good night = bonne nuit"]),
        };

        ModelFolder.Learn(Model, lesson);
        ModelFolder.Learn(Model, lesson);

        // Beside the given pattern, the change holds those that the correction needed.
        ModelChange change = Assert.Single(ModelFolder.ListChanges(Model));
        Assert.InRange(change.Patterns.Count, 2, int.MaxValue);
    }

    [Fact]
    public void TuningReportsTheScoreThatTheScorerGivesOnTheDevSet()
    {
        Train(MadeUpModel.Corpus(pairs: 100));
        (string[] source, string[] target) = MadeUpCorpus.Make(pairs: 30, seed: 2);
        TextSource[] references = [TextSource.FromLines(target)];

        SystemDescription tuned = ModelFolder.Tune(
            Model,
            new TuningOptions
            {
                Source = TextSource.FromLines(source),
                References = references,
                Metric = "chrf",
            }
        );

        using var model = TranslationModel.Open(Model);
        var translations = TextSource.FromLines(model.TranslateLines(source).Select(result => result.Text));
        MetricScore score = Scorer.Score(
            translations,
            new ScoringOptions { References = references, Metrics = ["chrf"] }
        )[0];
        Assert.Equal("chrf", tuned.DevMetric);
        Assert.Equal(score.Score, tuned.DevScore!.Value, tolerance: 0.01);
        Assert.Equal(tuned.Weights, model.Description.Systems[0].Weights);
    }

    [Fact]
    public void AnOpenModelKeepsItsVersionWhileTheFolderLearnsAndUndoes()
    {
        string trained = Train(MadeUpModel.Corpus(pairs: 100)).Model.Version;
        using var before = TranslationModel.Open(Model);
        string original = before.Translate("s1 s2\ns3");

        var corrections = ParallelCorpus.FromPairs([new TranslationPair("s1 s2", "As corrected")]);
        Assert.Equal(1, ModelFolder.Learn(Model, new LearningOptions { Corrections = corrections }).Change);
        var terms = Glossary.FromPairs([new TranslationPair("s3", "term")]);
        LearningResult learned = ModelFolder.Learn(Model, new LearningOptions { Terms = terms });
        using var after = TranslationModel.Open(Model);

        Assert.Equal(learned.Model.Version, after.Description.Version);
        IReadOnlyList<ModelChange> changes = ModelFolder.ListChanges(Model);
        Assert.Equal([1, 2], changes.Select(change => change.Number));
        Assert.Equal("As corrected", Assert.Single(changes[0].Corrections).Target);
        Assert.Equal("s3", Assert.Single(changes[1].Terms).Source);

        Assert.Equal(1, ModelFolder.Undo(Model, new UndoOptions { Change = 1 }).Change);
        Assert.Equal(trained, ModelFolder.Undo(Model).Model.Version);
        Assert.Equal(original, before.Translate("s1 s2\ns3"));
        Assert.Equal("As corrected\nterm", after.Translate("s1 s2\ns3"));
    }

    [Fact]
    public void ASystemTakesItsOwnOptionByNameAndLearnsPatternsFromMemory()
    {
        Assert.Equal("pattern", TrainExamplePatterns().Model.DefaultSystem);

        ModelFolder.Learn(Model, new LearningOptions { Patterns = TextSource.FromLines(["good night = bonne nuit"]) });

        using var model = TranslationModel.Open(Model);
        Assert.Equal("Marie manque à Jean.\nbonne nuit", model.Translate("John misses Mary.\ngood night"));
        Assert.Single(ModelFolder.ListChanges(Model)[0].Patterns);
    }

    [Fact]
    public void TheCallersCultureReachesItsHandlersAndNotTheEngine()
    {
        string expected = Train(MadeUpModel.Corpus(pairs: 250)).Model.Version;
        var withCommas = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        withCommas.NumberFormat.NumberDecimalSeparator = ",";
        HashSet<string> seen = [];
        var options = new TrainingOptions
        {
            From = "xx",
            To = "yy",
            Corpus = MadeUpModel.Corpus(pairs: 250),
            Progress = new ProgressHandler(_ => seen.Add($"{0.5}")),
        };

        CultureInfo original = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = withCommas;
        try
        {
            Assert.Equal(expected, ModelFolder.Train(Model, options).Model.Version);
            Assert.Equal("0.5", LibraryCall.Run(() => $"{0.5}"));
            Assert.Same(withCommas, CultureInfo.CurrentCulture);
            Assert.Equal(["0,5"], seen);
        }
        finally
        {
            CultureInfo.CurrentCulture = original;
        }
    }

    public void Dispose() => _folder.Dispose();

    /// <summary>Options whose progress handler interrupts at each report of tuning, when the parts are built.</summary>
    private static TrainingOptions OptionsThatInterruptTuning(Action interrupt, List<string> notes)
    {
        return new TrainingOptions
        {
            From = "xx",
            To = "yy",
            Corpus = MadeUpModel.Corpus(pairs: 250),
            Progress = new ProgressHandler(InterruptIfTuning),
            OnNote = notes.Add,
        };

        void InterruptIfTuning(ProgressReport report)
        {
            if (report.Stage.StartsWith("Tuning", StringComparison.Ordinal))
            {
                interrupt();
            }
        }
    }

    private TrainingResult TrainExamplePatterns()
    {
        string patterns = Path.Combine(Checkout.Root, "examples", "pattern", "patterns.txt");
        var options = new TrainingOptions
        {
            From = "en",
            To = "fr",
            SystemOptions = [new NamedOption("patterns", patterns)],
        };
        return ModelFolder.Train(Model, options);
    }

    private TrainingResult Train(ParallelCorpus corpus) =>
        ModelFolder.Train(
            Model,
            new TrainingOptions
            {
                From = "xx",
                To = "yy",
                Corpus = corpus,
            }
        );
}
