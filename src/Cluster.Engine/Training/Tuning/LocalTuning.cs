using Cluster.Engine.Models;
using Cluster.Engine.PartFiles;
using Cluster.Engine.Systems;
using Cluster.Engine.Translating;
using Cluster.Engine.Work;
using Cluster.Engine.Work.Plans;

namespace Cluster.Engine.Training.Tuning;

/// <summary>
/// Tunes a model folder on this machine's threads. Until it has finished it keeps checkpoints inside the folder, so a
/// run that was killed continues from its last finished stage.
/// </summary>
internal static class LocalTuning
{
    private const string CheckpointFolderName = ".tuning";

    /// <summary>Tunes one system, writes its new weights into the folder's manifest, and returns them.</summary>
    public static SystemSettings Tune(string folder, TuningSpec spec, WorkContext work, SystemCatalog? catalog = null)
    {
        // If the folder is no model, this says so more clearly than a failure to lock it would.
        _ = ModelManifest.Read(folder);

        // Runs take turns, because one that finishes deletes all the checkpoints, those of abandoned runs included.
        using IDisposable tuning = ModelLock.TakeForTuning(folder, work);
        using Translator translator = Translator.Open(folder, catalog);
        var run = new TuningRun(spec, translator.Manifest);
        var worker = new TuningWorker(spec, translator);
        string runName = translator.Manifest.Version + Checksum.Of(spec.ToBytes());
        var checkpoints = new CheckpointFolder(Path.Combine(folder, CheckpointFolderName), runName, TuningBytes.Format);

        var runner = new LocalPlanRunner(run, checkpoints);
        int reusedStages = runner.Resume();
        if (reusedStages > 0)
        {
            work.Note($"Continuing an interrupted tuning run: {reusedStages} finished stages are reused.");
        }

        runner.RunToEnd(worker, work);
        Save(folder, translator.Manifest, run.Tuned, work);
        checkpoints.Delete();
        return run.Tuned;
    }

    /// <summary>
    /// Gives a folder the settings that were tuned on an earlier version of it. The folder keeps the corrections that
    /// it has learned since, but it must not have been trained again.
    /// </summary>
    public static void Save(string folder, ModelManifest tunedOn, SystemSettings tuned, WorkContext work)
    {
        using IDisposable writing = ModelLock.Take(folder, work);
        ModelManifest current = ModelManifest.Read(folder);

        // The systems' settings are left out of the comparison, because another system may have been tuned meanwhile.
        bool hasSameTraining = current.HasSameTraining(tunedOn with { Systems = current.Systems });
        bool hasSystem = current.Systems.Any(system => system.Name == tuned.Name);
        if (!hasSameTraining || !hasSystem)
        {
            throw new MtcException(
                $"{folder} was replaced while it was being tuned, so it was left as it is. Tune it again."
            );
        }

        current.With(tuned).Write(folder);
    }
}
