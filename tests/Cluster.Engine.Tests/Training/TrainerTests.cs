using Cluster.Engine.Library;
using Cluster.Engine.Models;
using Cluster.Engine.Training;
using Cluster.Engine.Work;
using Cluster.Engine.Work.Memory;

namespace Cluster.Engine.Tests.Training;

public sealed class TrainerTests : IDisposable
{
    private readonly TempFolder _folder = new();
    private readonly List<string> _notes = [];

    [Fact]
    public void ThreadsDoNotChangeAByte()
    {
        Trainer.Train(
            MadeUpJob.Of(pairs: 1500) with
            {
                Tokenized = false,
            },
            _folder["one"],
            new WorkContext { Threads = 1 }
        );
        Trainer.Train(
            MadeUpJob.Of(pairs: 1500) with
            {
                Tokenized = false,
            },
            _folder["three"],
            new WorkContext { Threads = 3 }
        );
        Assert.Equal(Folders.Contents(_folder["one"]), Folders.Contents(_folder["three"]));
    }

    [SkippableFact]
    public void SpillingDoesNotChangeAByteAndLeavesNoFile()
    {
        Skip.IfNot(OperatingSystem.IsLinux(), "A memory budget works on Linux only.");
        Trainer.Train(MadeUpJob.Of(pairs: 1500), _folder["free"], new WorkContext());
        using (var spill = new SpillArea(_folder["spilled"], budget: 1L << 40))
        {
            // Emptying the process's pages at every report stands in for a budget that is always nearly reached.
            Trainer.Train(
                MadeUpJob.Of(pairs: 1500),
                _folder["spilled"],
                new WorkContext { Area = spill, Progress = _ => spill.Release() }
            );
        }

        Assert.Equal(Folders.Contents(_folder["free"]), Folders.Contents(_folder["spilled"]));
        Assert.Equal(2, Directory.GetFileSystemEntries(_folder.Root).Length);
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(20, 1)]
    [InlineData(500, 1)]
    [InlineData(300, 10)]
    public void TinyAndRepeatedCorporaGiveAUsableModelAndAWarning(int pairs, int copies)
    {
        var corpus = MadeUpCorpus.Make(pairs - 1, seed: 1);
        string[] source = Repeat(corpus.Source.Append("good morning"), copies);
        string[] target = Repeat(corpus.Target.Append("bonjour"), copies);
        TrainingReport report = Train(JobWith(source, target));
        Assert.Equal(pairs * copies, report.Used);
        Assert.Contains(_notes, note => note.StartsWith("Warning", StringComparison.Ordinal));
        Assert.Equal("bonjour", Translate("good morning"));
    }

    [Fact]
    public void UnusablePairsAreCountedAndTheRestStayPaired()
    {
        string many = string.Join(' ', Enumerable.Repeat("word", 300));
        TrainingReport report = Train(
            JobWith(
                ["cat", "", "dog", "a", many, "  ", "bird"],
                ["chat", "rien", "chien", many[..100], many, "", "oiseau"]
            )
        );
        Assert.Equal(3, report.Used);
        Assert.Equal([(2, 2), (1, 4), (1, 5)], report.Skipped.Select(pairs => (pairs.Count, pairs.FirstLine)));
        Assert.Equal("oiseau\nchien", Translate("bird\ndog"));
    }

    [Fact]
    public void TextThatLooksLikeSyntaxIsLearnedAsWords()
    {
        string[] source = ["<s>", "</s>", "<unk>", "NULL", "|||", "[X,1]"];
        string[] target = ["|||", "NULL", "</s>", "<unk>", "&amp;", "<s>"];
        Train(JobWith(source, target));
        Assert.Equal(target, source.Select(Translate));
    }

    [Fact]
    public void MonolingualTextSettlesAChoice()
    {
        TrainingJob job = JobWith(["bank", "bank"], ["banque", "rive"]);
        Train(job with { Monolingual = ["rive", "rive", "rive"] });
        Assert.Equal("rive", Translate("bank"));
        Train(job with { Monolingual = ["banque", "banque", "banque"] });
        Assert.Equal("banque", Translate("bank"));
    }

    [Fact]
    public void AnInterruptedRunLeavesNoModelAndContinuesToTheSameBytes()
    {
        Trainer.Train(MadeUpJob.Of(pairs: 400), _folder["unbroken"], new WorkContext());
        using var stop = new CancellationTokenSource();
        var stopping = new WorkContext
        {
            Cancellation = stop.Token,
            Progress = progress =>
            {
                if (progress.Stage == "Tuning")
                {
                    stop.Cancel();
                }
            },
        };
        Assert.Throws<OperationCanceledException>(() =>
            Trainer.Train(MadeUpJob.Of(pairs: 400), _folder["model"], stopping)
        );
        Assert.False(Path.Exists(_folder["model"]));
        var stages = new List<string>();
        Trainer.Train(
            MadeUpJob.Of(pairs: 400),
            _folder["model"],
            new WorkContext { Threads = 1, Progress = progress => stages.Add(progress.Stage) }
        );
        Assert.Equal(["Reading text", "Tuning"], stages.Distinct().Take(2));
        Assert.Equal(Folders.Contents(_folder["unbroken"]), Folders.Contents(_folder["model"]));
        Assert.Equal(2, Directory.GetFileSystemEntries(_folder.Root).Length);
    }

    [Fact]
    public void AFailureLeavesTheEarlierModelAndASuccessKeepsTheUsersFiles()
    {
        Train(MadeUpJob.Of(pairs: 20) with { Tokenized = false });
        _folder.Write("model/notes.txt", "mine");
        string[] before = Folders.Contents(_folder.Root);
        MtcException refusal = Assert.Throws<MtcException>(() => Train(JobWith(["x"], [""])));
        Assert.Contains("no usable pair", refusal.Message);
        Assert.Equal(before, Folders.Contents(_folder.Root));
        Train(MadeUpJob.Of(pairs: 30));
        Assert.Equal("mine\n", File.ReadAllText(_folder["model/notes.txt"]));
        Assert.False(File.Exists(Path.Combine(_folder["model"], PartNames.SourceCase)));
    }

    [Fact]
    public void AFolderThatIsNoModelIsNotReplaced()
    {
        Directory.CreateDirectory(_folder["model"]);
        _folder.Write("model/thesis.txt", "mine");
        MtcException refusal = Assert.Throws<MtcException>(() => Train(MadeUpJob.Of(pairs: 5)));
        Assert.Contains("will not replace", refusal.Message);
    }

    [Fact]
    public void TheLibraryTrainsFromFilesAndRefusesUseAfterDisposal()
    {
        var model = TranslationModel.Train(
            "en",
            "fr",
            _folder.Write("en", "The cat.", "A dog."),
            _folder.Write("fr", "Le chat.", "Un chien."),
            _folder["model"]
        );
        Assert.Equal("Un chien.\n\nLe chat.", model.Translate("A dog.\r\n\r\nThe cat."));
        model.Dispose();
        Assert.Throws<ObjectDisposedException>(() => model.Translate("A dog."));
    }

    public void Dispose() => _folder.Dispose();

    private static TrainingJob JobWith(string[] source, string[] target) =>
        MadeUpJob.Of(pairs: 0) with
        {
            Corpus = new Bitext("a and b", source, target),
        };

    private static string[] Repeat(IEnumerable<string> lines, int copies) =>
        [.. Enumerable.Repeat(lines, copies).SelectMany(copy => copy)];

    private TrainingReport Train(TrainingJob job) =>
        Trainer.Train(job, _folder["model"], new WorkContext { Note = _notes.Add });

    private string Translate(string text)
    {
        using var model = TranslationModel.Open(_folder["model"]);
        return model.Translate(text);
    }
}
