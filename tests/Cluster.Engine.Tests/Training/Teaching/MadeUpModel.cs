using Cluster.Engine.Training;
using Cluster.Engine.Work;

namespace Cluster.Engine.Tests.Training.Teaching;

/// <summary>An untuned model of a <see cref="MadeUpCorpus"/>, trained once for all the tests of a class.</summary>
public sealed class MadeUpModel : IDisposable
{
    /// <summary>One system for each way of searching that needs only a corpus.</summary>
    public static readonly string[] Systems = ["phrase", "itg", "stack", "pattern"];

    private readonly TempFolder _folder = new();

    public MadeUpModel() => Trainer.Train(Job(Systems), Folder, new WorkContext());

    public string Folder => _folder["model"];

    public void Dispose() => _folder.Dispose();

    internal static TrainingJob Job(params string[] systems) =>
        MadeUpJob.Of(pairs: 600) with
        {
            Systems = systems,
            Tune = false,
        };
}
