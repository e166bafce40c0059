using Cluster.Engine.Models;
using Cluster.Engine.PartFiles;
using Cluster.Engine.Primitives;
using Cluster.Engine.Systems;
using Cluster.Engine.Translating;
using Cluster.Engine.Work;

namespace Cluster.Engine.Training.Tuning;

/// <summary>Runs tuning's tasks on this machine's threads. Each stage's results are saved, so a killed run continues from them.</summary>
internal static class LocalTuning
{
    private const string CheckpointFolder = ".tuning";

    /// <summary>Tunes a model folder, and replaces its manifest.</summary>
    public static SystemSettings Tune(string folder, TuningSpec spec, WorkContext work, SystemCatalog? catalog = null)
    {
        using Translator translator = Translator.Open(folder, catalog);
        var run = new TuningRun(spec, translator.Manifest);
        var worker = new TuningWorker(spec, translator);
        string checkpoints = Directory.CreateDirectory(Path.Combine(folder, CheckpointFolder)).FullName;
        string name = translator.Manifest.Version + Checksum.Of(spec.ToBytes());
        while (!run.Finished && File.Exists(PathOf(run.Stage)))
        {
            run.Advance(TuningBytes.Read(File.ReadAllBytes(PathOf(run.Stage)), ReadResults));
        }

        if (run.Stage > 0)
        {
            work.Note($"Continuing an interrupted tuning run: {run.Stage} finished stages are reused.");
        }

        while (!run.Finished)
        {
            work.Progress(run.Progress);
            TuningStage stage = worker.Load(run.Shared, run.Pool);
            byte[][] results = new byte[run.TaskCount][];
            work.For(results.Length, task => results[task] = stage.Run(task));
            string path = PathOf(run.Stage);
            work.Invoke(() => Save(path, results), () => run.Advance(results));
        }

        work.Progress(run.Progress);
        Save(folder, translator.Manifest, run.Result, work);
        Directory.Delete(checkpoints, recursive: true);
        return run.Result;

        string PathOf(int stage) => Path.Combine(checkpoints, $"{name}.{stage}");
    }

    /// <summary>Gives a folder the settings that were tuned on one of its versions. It keeps whatever it has learned since.</summary>
    public static void Save(string folder, ModelManifest tunedOn, SystemSettings tuned, WorkContext work)
    {
        using IDisposable writing = ModelLock.Take(folder, work);
        ModelManifest now = ModelManifest.Read(folder);
        if (
            !now.HasSameTraining(tunedOn with { Systems = now.Systems })
            || now.Systems.All(system => system.Name != tuned.Name)
        )
        {
            throw new MtcException(
                $"{folder} was replaced while it was being tuned, so it was left as it is. Tune it again."
            );
        }

        now.With(tuned).Write(folder);
    }

    private static byte[][] ReadResults(BinaryReader reader) =>
        [.. Enumerable.Range(0, reader.ReadLength()).Select(_ => reader.ReadBytes(reader.ReadLength()))];

    private static void Save(string path, byte[][] results) =>
        AtomicFile.Write(
            path,
            TuningBytes.Write(
                writer =>
                {
                    writer.Write(results.Length);
                    foreach (byte[] result in results)
                    {
                        writer.Write(result.Length);
                        writer.Write(result);
                    }
                },
                (2 * sizeof(int)) + results.Sum(result => sizeof(int) + result.Length)
            )
        );
}
