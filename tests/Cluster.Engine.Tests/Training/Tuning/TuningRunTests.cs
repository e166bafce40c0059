using Cluster.Engine.Evaluation;
using Cluster.Engine.Models;
using Cluster.Engine.Training;
using Cluster.Engine.Training.Tuning;
using Cluster.Engine.Translating;
using Cluster.Engine.Work;

namespace Cluster.Engine.Tests.Training.Tuning;

public sealed class TuningRunTests : IDisposable
{
    private readonly TempFolder _folder = new();
    private readonly MadeUpCorpus _dev = MadeUpCorpus.Make(70, seed: 2);

    public TuningRunTests()
    {
        (string[] source, string[] target) = MadeUpCorpus.Make(600, seed: 1);
        var job = new TrainingJob("xx", "yy", new Bitext("", source, target)) { Tokenized = true, Tune = false };
        Trainer.Train(job, Model, new WorkContext());
    }

    private string Model => _folder["model"];

    [Theory]
    [InlineData("mira", "bleu")]
    [InlineData("mert", "bleu")]
    [InlineData("mira", "chrf")]
    [InlineData("mert", "nist")]
    public void TranslatingReproducesTheReportedScore(string optimizer, string metric)
    {
        TuningSpec spec = Spec(optimizer, metric);
        double before = Score(spec);
        SystemSettings tuned = LocalTuning.Tune(Model, spec, new WorkContext());
        Assert.Equal(Score(spec), tuned.Dev!.Score, 1e-3);
        Assert.True(tuned.Dev.Score > before, $"{tuned.Dev.Score} after tuning, {before} before.");
        Assert.Equal(-100, tuned.Weights.Single(weight => weight.Name == FeatureWeight.Unknown).Value);
    }

    [Theory]
    [InlineData("mira")]
    [InlineData("mert")]
    public void AnInterruptedRunOnOtherThreadsEndsWithTheSameBytes(string optimizer)
    {
        TuningSpec spec = Spec(optimizer, "bleu");
        LocalTuning.Tune(Model, spec, new WorkContext { Threads = 1 });
        string[] unbroken = Folders.Contents(Model);

        InterruptAfterFirstRound(spec);
        var notes = new List<string>();
        LocalTuning.Tune(Model, spec, new WorkContext { Threads = 3, Note = notes.Add });

        Assert.Contains("reused", Assert.Single(notes));
        Assert.Equal(unbroken, Folders.Contents(Model));
    }

    [Theory]
    [InlineData("mira")]
    [InlineData("mert")]
    public void ADevSetThatSaysNothingLeavesTheWeights(string optimizer)
    {
        string[] sources = ["", "zzz"];
        string[] references = ["t1", ""];
        var spec = new TuningSpec(sources, [references], System: null, optimizer, "bleu", Seed: 1);
        SystemSettings tuned = LocalTuning.Tune(Model, spec, new WorkContext());
        Assert.Equal(tuned.Untuned, tuned.Weights);
    }

    [Fact]
    public void ASpecSurvivesItsBytesAndDamageIsRefused()
    {
        byte[] bytes = Spec("mert", "nist").ToBytes();
        Assert.Equal(bytes, TuningSpec.Parse(bytes).ToBytes());
        Assert.Throws<MtcException>(() => TuningSpec.Parse(bytes[..^9]));
    }

    public void Dispose() => _folder.Dispose();

    private TuningSpec Spec(string optimizer, string metric) =>
        new(_dev.Source, [_dev.Target], System: null, optimizer, metric, Seed: 1);

    private void InterruptAfterFirstRound(TuningSpec spec)
    {
        using var stop = new CancellationTokenSource();
        var work = new WorkContext { Cancellation = stop.Token, Progress = StopIfARoundIsDone };
        Assert.Throws<OperationCanceledException>(() => LocalTuning.Tune(Model, spec, work));

        void StopIfARoundIsDone(WorkProgress progress)
        {
            if (progress.Done > 0)
            {
                stop.Cancel();
            }
        }
    }

    /// <summary>Translates the dev set as a user would, and scores the output.</summary>
    private double Score(TuningSpec spec)
    {
        using Translator translator = Translator.Open(Model);
        string[] output =
        [
            .. _dev.Source.Select(line => translator.Render(0, line, new TranslationSettings()).TrimEnd('\n')),
        ];
        return new ScoredText(DevMetric.For(spec, translator.Manifest), output, new WorkContext()).Score;
    }
}
