using System.Collections.Concurrent;
using System.Diagnostics.Metrics;
using Cluster.Engine.Adaptation;
using Cluster.Engine.Training;
using Cluster.Engine.Training.Teaching;
using Cluster.Engine.Work;
using Cluster.Node.Client;

namespace Cluster.Node.Tests.Jobs;

public sealed class JobMetricsTests : EntityKit
{
    private readonly ConcurrentQueue<string> _taskLabels = new();

    [Fact]
    public async Task ALearningTaskIsLabelledAsLearningAndMarksItsModelAsTaught()
    {
        (string[] source, string[] target) = MadeUpCorpus.Make(50, seed: 1);
        var training = new TrainingJob("xx", "yy", new Bitext("", source, target)) { Tokenized = true, Tune = false };
        Trainer.Train(training, Folder["model"], new WorkContext());
        await ModelTransfer.PushAsync(Api, Folder["model"], "m", new WorkContext());
        using MeterListener listener = ListenToTaskTimes();
        StartWorker();

        await Api.LearnAsync("m", new LearnRequest([], [new TextPair("cluster", "grappe")], null, null));

        Assert.Equal(["kind=learn"], _taskLabels);
        Assert.True(Assert.Single(await Api.ListModelsAsync()).Taught);
    }

    [Fact]
    public async Task AKindThatIsAddedGetsItsOwnLabel()
    {
        using MeterListener listener = ListenToTaskTimes();
        StartWorker();

        await EndOfAsync(await StartJobAsync(MapKind.Upper, "a\n", "b\n"));

        Assert.Equal(["kind=map", "kind=map"], _taskLabels);
    }

    private MeterListener ListenToTaskTimes()
    {
        var listener = new MeterListener();
        listener.SetMeasurementEventCallback<double>(NoteLabels);
        listener.EnableMeasurementEvents(Services.Metrics.TaskTime);
        return listener;
    }

    private void NoteLabels(
        Instrument instrument,
        double seconds,
        ReadOnlySpan<KeyValuePair<string, object?>> labels,
        object? state
    )
    {
        foreach ((string name, object? value) in labels)
        {
            _taskLabels.Enqueue($"{name}={value}");
        }
    }
}
