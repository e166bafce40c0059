using Cluster.Engine.Library;

namespace Cluster.Engine.Tests.Library;

/// <summary>The library's errors say what is wrong, and never speak of the command line.</summary>
public sealed class LibraryErrorTests(MadeUpModel trained) : IClassFixture<MadeUpModel>, IDisposable
{
    private static readonly ParallelCorpus OnePair = ParallelCorpus.FromPairs([new TranslationPair("a b", "c d")]);
    private static readonly ReadingOptions Reading = new() { From = "xx", To = "yy" };

    private readonly TempFolder _folder = new();

    [Fact]
    public void AFolderThatIsNoModelIsRefusedByEveryCall()
    {
        string missing = _folder["missing"];
        var text = TextSource.FromLines(["a"]);
        AssertRefused(missing, () => TranslationModel.Open(missing));
        AssertRefused("model.json", () => TranslationModel.Open(_folder.Root));
        AssertRefused(missing, () => ModelFolder.Describe(missing));
        AssertRefused(missing, () => ModelFolder.ListChanges(missing));
        AssertRefused(missing, () => ModelFolder.Undo(missing));
        AssertRefused(missing, () => ModelFolder.Learn(missing, new LearningOptions { Corrections = OnePair }));
        AssertRefused(missing, () =>
            ModelFolder.Tune(missing, new TuningOptions { Source = text, References = [text] })
        );
    }

    [Fact]
    public void ADamagedModelIsRefused()
    {
        Train(OnePair);
        File.AppendAllText(_folder["model/target.lm"], "More bytes.");
        AssertRefused("target.lm", () => TranslationModel.Open(_folder["model"]));
        File.Delete(_folder["model/target.lm"]);
        AssertRefused("target.lm", () => TranslationModel.Open(_folder["model"]));
        File.WriteAllText(_folder["model/model.json"], "{}");
        AssertRefused("model.json", () => TranslationModel.Open(_folder["model"]));
    }

    [Fact]
    public void ACorpusThatCannotBeUsedIsRefused()
    {
        string oneLine = _folder.Write("one", "a");
        string twoLines = _folder.Write("two", "a", "b");
        File.WriteAllBytes(_folder["latin"], [0xE9, (byte)'\n']);
        string german = _folder.Write(
            "other.tmx",
            "<tmx><body><tu><tuv xml:lang='de'><seg>a</seg></tuv></tu></body></tmx>"
        );

        AssertRefused("does not exist", () => Train(ParallelCorpus.FromFiles(oneLine, _folder["missing"])));
        AssertRefused("is a folder", () => Train(ParallelCorpus.FromFiles(oneLine, _folder.Root)));
        AssertRefused("line by line", () => Train(ParallelCorpus.FromFiles(oneLine, twoLines)));
        AssertRefused("the option Encoding", () => Train(ParallelCorpus.FromFiles(oneLine, _folder["latin"])));
        AssertRefused("no format", () => Train(ParallelCorpus.FromTranslatorFiles(oneLine)));
        AssertRefused("no xx to yy pair", () => Train(ParallelCorpus.FromTranslatorFiles(german)));
        AssertRefused("no usable pair", () => Train(ParallelCorpus.FromPairs([new TranslationPair("a", "")])));
        AssertRefused("will not replace", () => TranslationModel.Train("xx", "yy", oneLine, oneLine, _folder.Root));
    }

    [Fact]
    public void SystemsAndOptionsThatDoNotFitAreRefused()
    {
        string lexicon = _folder.Write("lexicon", "a\tc");
        AssertRefused("parallel corpus", () => Train(corpus: null));
        AssertRefused("'nope'", () => Train(OnePair, "nope"));
        AssertRefused("'nope'", () => Train(OnePair, "phrase", new NamedOption("nope")));
        AssertRefused("the system option 'lexicon'", () =>
            Train(OnePair, "phrase", new NamedOption("lexicon", lexicon))
        );
        AssertRefused("one file", () => Train(OnePair, "itg", new NamedOption("lexicon")));
        AssertRefused("twice", () => Train(OnePair, "itg", new("lexicon", lexicon), new("lexicon", lexicon)));
        AssertRefused("no value", () => Train(OnePair, "transfer", new NamedOption("category-filter", "false")));
        AssertRefused("a number", () => Train(OnePair, "grammatical", new NamedOption("skip", "many")));
        AssertRefused("does not exist", () => Train(OnePair, "itg", new NamedOption("lexicon", _folder["missing"])));
        AssertRefused("treebank", () => Train(OnePair, "transfer"));
        AssertRefused("treebank", () => Train(OnePair, "chunk"));
        AssertRefused("grammar", () => Train(OnePair, "grammatical"));
    }

    [Fact]
    public void AModelOfATreebankAloneIsDescribedButDoesNotOpen()
    {
        string treebank = Path.Combine(Checkout.Root, "examples", "chunk", "treebank.conllu");
        var options = new TrainingOptions
        {
            From = "en",
            To = "zh",
            SystemOptions = [new("source-treebank", treebank)],
        };
        Assert.Null(ModelFolder.Train(_folder["model"], options).Model.DefaultSystem);
        AssertRefused("only analyse", () => TranslationModel.Open(_folder["model"]));
    }

    [Fact]
    public void OptionsThatAModelCannotServeAreRefusedBeforeAnyLineIsRead()
    {
        using TranslationModel model = trained.Open();
        var unknownSystem = new TranslationOptions { System = "neural" };
        var phraseWithBrackets = new TranslationOptions { Brackets = BracketMode.Given };
        var noTagger = new TranslationOptions { System = "stack", Brackets = BracketMode.Auto };
        AssertRefused("'neural'", () => model.TranslateLine("s1", unknownSystem));
        AssertRefused("takes no brackets", () => model.TranslateLines([], phraseWithBrackets));
        AssertRefused("tagger", () => model.TranslateLinesAsync(AsyncEnumerable.Empty<string>(), noTagger));
    }

    [Fact]
    public void DocumentsThatCannotBeReadOrWrittenAreRefused()
    {
        using TranslationModel model = trained.Open();
        string page = _folder.Write("page.html", "<p>s1</p>");
        var unknownEncoding = new TranslationOptions { Encoding = "nope" };
        AssertRefused("no format", () => model.TranslateDocument("photo.png", [1]));
        AssertRefused("broken.xlf", () => model.TranslateDocument("broken.xlf", "<xliff"u8));
        AssertRefused("broken.docx", () => model.TranslateDocument("broken.docx", [1]));
        AssertRefused("encoding", () => model.TranslateDocument("latin.md", [0xE9]));
        AssertRefused("'nope'", () => model.TranslateDocument("page.md", "s1"u8, unknownEncoding));
        AssertRefused("declares", () => model.TranslateDocument("page.html", "<meta charset=nope>"u8));
        AssertRefused("missing.html", () => model.TranslateFiles(_folder["missing.html"], _folder["out.html"]));
        AssertRefused("replace the input", () => model.TranslateFiles(page, page));
        AssertRefused("replace the input", () =>
            model.TranslateFiles(page, Path.Combine(trained.Folder, "model.json"))
        );
        AssertRefused("another folder", () => model.TranslateFiles(_folder.Root, _folder["inside"]));
        AssertRefused("Check the path", () => model.TranslateFiles(page, Path.Combine(page, "out.html")));
    }

    [Fact]
    public void TermsAndLessonsWithMistakesAreRefused()
    {
        Train(OnePair);
        string model = _folder["model"];
        var longTerm = new TranslationPair(string.Join(' ', Enumerable.Repeat("word", 31)), "short");
        var pattern = new LearningOptions { Patterns = TextSource.FromLines(["a = b"]) };
        var onlyComments = new LearningOptions { Patterns = TextSource.FromLines(["# Nothing."]) };
        AssertRefused("30 tokens", () => Glossary.FromPairs([longTerm]));
        AssertRefused("line 1", () => Glossary.FromFile(_folder.Write("terms", "no tab"), Reading));
        AssertRefused("missing.tmx", () => TranslationMemory.FromFiles([_folder["missing.tmx"]], Reading));
        AssertRefused("no system that reads patterns", () => ModelFolder.Learn(model, pattern));
        AssertRefused("no pattern", () => ModelFolder.Learn(model, onlyComments));
        AssertRefused("no change to undo", () => ModelFolder.Undo(model));
        AssertRefused("no change 4", () => ModelFolder.Undo(model, new UndoOptions { Change = 4 }));
    }

    [Fact]
    public void TheNotesOfRetrainingAndScoringAreForAProgramToo()
    {
        List<string> notes = [];
        Train(OnePair);
        ModelFolder.Learn(_folder["model"], new LearningOptions { Corrections = OnePair });
        ModelFolder.Train(
            _folder["model"],
            new TrainingOptions
            {
                From = "xx",
                To = "yy",
                Corpus = OnePair,
                OnNote = notes.Add,
            }
        );
        var chinese = TextSource.FromLines(["我哥哥在车站等我们。"]);
        Scorer.Score(chinese, new ScoringOptions { References = [chinese], OnNote = notes.Add });

        Assert.Contains(notes, note => note.Contains("1 change", StringComparison.Ordinal));
        Assert.Contains(notes, note => note.Contains("few spaces", StringComparison.Ordinal));
        Assert.All(notes, AssertIsForAProgram);
    }

    [Fact]
    public void TextsToScoreMustMatch()
    {
        var oneLine = TextSource.FromLines(["a"]);
        var twoLines = TextSource.FromLines(["a", "b"]);
        var badGrades = new ScoringOptions
        {
            References = [oneLine],
            Metrics = ["sws"],
            Grades = oneLine,
        };
        AssertRefused("reference 2 has 2", () =>
            Scorer.Score(oneLine, new ScoringOptions { References = [oneLine, twoLines] })
        );
        AssertRefused("no grade", () => Scorer.Score(oneLine, badGrades));
    }

    [Fact]
    public void AnErrorKeepsTheStackTraceOfWhereItArose()
    {
        MtcException error = Assert.Throws<MtcException>(() => TranslationModel.Open(_folder["missing"]));
        Assert.Contains("Cluster.Engine.Models.", error.StackTrace);
    }

    [Fact]
    public void MistakesOfTheProgramItselfAreArgumentExceptions()
    {
        using TranslationModel model = trained.Open();
        var text = TextSource.FromLines(["a"]);
        Assert.Throws<ArgumentOutOfRangeException>("Beam", () => new TranslationOptions { Beam = 0 });
        Assert.Throws<ArgumentOutOfRangeException>("Nbest", () => new TranslationOptions { Nbest = 10_001 });
        Assert.Throws<ArgumentOutOfRangeException>("Threads", () => new TranslationOptions { Threads = 0 });
        Assert.Throws<ArgumentOutOfRangeException>("MemoryBudget", () => new TrainingOptions
            {
                From = "a",
                To = "b",
                MemoryBudget = 1,
            });
        Assert.Throws<ArgumentException>("From", () => new TrainingOptions { From = "not a code", To = "b" });
        Assert.Throws<ArgumentException>("Metrics", () =>
            new ScoringOptions { References = [text], Metrics = ["nope"] }
        );
        Assert.Throws<ArgumentException>("References", () => new TuningOptions { Source = text, References = [] });
        Assert.Throws<ArgumentException>("lines", () => model.TranslateLines(["a", null!]));
        Assert.Throws<ArgumentNullException>("line", () => model.TranslateLine(null!));
        Assert.Throws<ArgumentException>("options", () => ModelFolder.Learn(trained.Folder, new LearningOptions()));
        Assert.Throws<ArgumentException>("options", () =>
            model.TranslateDocument("a.md", [], new TranslationOptions { Nbest = 2 })
        );
    }

    public void Dispose() => _folder.Dispose();

    /// <summary>
    /// Fails if a message has a flag such as <c>--model</c>, or a command such as <c>`mtc train`</c>.
    /// </summary>
    internal static void AssertIsForAProgram(string message)
    {
        Assert.DoesNotMatch(@"(?<![\w-])--\w", message);
        Assert.DoesNotContain("`mtc", message);
    }

    private static void AssertRefused(string expectedWords, Action call)
    {
        MtcException error = Assert.Throws<MtcException>(call);
        Assert.Contains(expectedWords, error.Message);
        AssertIsForAProgram(error.ToString());
    }

    private void Train(ParallelCorpus? corpus, string system = "phrase", params NamedOption[] systemOptions)
    {
        var options = new TrainingOptions
        {
            From = "xx",
            To = "yy",
            Corpus = corpus,
            Systems = [system],
            SystemOptions = systemOptions,
        };
        ModelFolder.Train(_folder["model"], options);
    }
}
