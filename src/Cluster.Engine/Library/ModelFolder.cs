using Cluster.Engine.Adaptation;
using Cluster.Engine.Models;
using Cluster.Engine.Training;
using Cluster.Engine.Training.Teaching;
using Cluster.Engine.Training.Tuning;
using Cluster.Engine.Work;

namespace Cluster.Engine.Library;

/// <summary>
/// Makes and changes models. A model is a folder, and each of these methods leaves a whole version in it or none, even
/// if the process is killed. They block until their work is done.
/// </summary>
/// <remarks>
/// A <see cref="TranslationModel"/> that is already open keeps the version that it opened, and does not see what is
/// tuned, learned or undone afterwards. Open the folder again to translate with the new version.
/// </remarks>
public static class ModelFolder
{
    /// <summary>
    /// Trains a model and tunes it. A model that it replaces hands on the changes that it had learned.
    /// </summary>
    /// <param name="folder">A new or empty folder, or a model to replace.</param>
    /// <param name="options">The languages, the text and the systems.</param>
    /// <param name="cancellation">Stops the work. The same call made again continues from what was finished.</param>
    /// <returns>The pairs that were used and skipped, and the model's scores.</returns>
    /// <exception cref="MtcException">The options, the text or the folder cannot be used.</exception>
    /// <exception cref="OperationCanceledException">The work was cancelled.</exception>
    public static TrainingResult Train(string folder, TrainingOptions options, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(folder);
        ArgumentNullException.ThrowIfNull(options);
        return LibraryCall.Run(RunTraining, options, cancellation);

        TrainingResult RunTraining(WorkContext work)
        {
            TrainingReport report = options.ToRequest().Run(folder, work);
            return new TrainingResult(report, Describe(folder));
        }
    }

    /// <summary>
    /// Sets one system's weights on a dev set. Every run starts from the untuned weights.
    /// Runs on one folder take turns.
    /// </summary>
    /// <param name="folder">The model.</param>
    /// <param name="options">The dev set, the system and the method.</param>
    /// <param name="cancellation">Stops the work. The same call made again continues from what was finished.</param>
    /// <returns>The system with its new weights and their score.</returns>
    /// <exception cref="MtcException">The model or the dev set cannot be used.</exception>
    /// <exception cref="OperationCanceledException">The work was cancelled.</exception>
    public static SystemDescription Tune(string folder, TuningOptions options, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(folder);
        ArgumentNullException.ThrowIfNull(options);
        return LibraryCall.Run(RunTuning, options, cancellation);

        SystemDescription RunTuning(WorkContext work) => new(LocalTuning.Tune(folder, options.ReadSpec(work), work));
    }

    /// <summary>
    /// Teaches a model corrected sentences, terms or patterns as one numbered change, with no retraining. Repeating the
    /// latest change adds nothing.
    /// </summary>
    /// <param name="folder">The model.</param>
    /// <param name="options">What to learn.</param>
    /// <param name="cancellation">Stops the work, and leaves the model as it was.</param>
    /// <returns>The number of the change, and the model's new version.</returns>
    /// <exception cref="ArgumentException">The options hold nothing to learn.</exception>
    /// <exception cref="MtcException">The model or the input cannot be used. The model stays as it was.</exception>
    /// <exception cref="OperationCanceledException">The work was cancelled.</exception>
    public static LearningResult Learn(string folder, LearningOptions options, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(folder);
        ArgumentNullException.ThrowIfNull(options);
        if (options.IsEmpty)
        {
            throw new ArgumentException("Give corrections, terms or patterns to learn.", nameof(options));
        }

        return LibraryCall.Run(MakeChange, options, cancellation);

        LearningResult MakeChange(WorkContext work) => new(options.Teach(folder, work));
    }

    /// <summary>Takes back one change, which leaves the model as it would be without it.</summary>
    /// <param name="folder">The model.</param>
    /// <param name="options">Which change, or null for the latest.</param>
    /// <param name="cancellation">Stops the work, and leaves the model as it was.</param>
    /// <returns>The number of the change, and the model's new version.</returns>
    /// <exception cref="MtcException">The folder is not a model, or the model has no such change.</exception>
    /// <exception cref="OperationCanceledException">The work was cancelled.</exception>
    public static LearningResult Undo(
        string folder,
        UndoOptions? options = null,
        CancellationToken cancellation = default
    )
    {
        const int Latest = 0;
        ArgumentNullException.ThrowIfNull(folder);
        options ??= new UndoOptions();
        var request = new LearnRequest(Undo: options.Change ?? Latest);
        return LibraryCall.Run(UndoChange, options, cancellation);

        LearningResult UndoChange(WorkContext work) => new(LocalLearning.Learn(folder, request, work));
    }

    /// <summary>Lists what a model has learned since it was first trained.</summary>
    /// <param name="folder">The model.</param>
    /// <returns>Its changes, oldest first.</returns>
    /// <exception cref="MtcException">The folder is not a model, or its log of changes is damaged.</exception>
    public static IReadOnlyList<ModelChange> ListChanges(string folder)
    {
        ArgumentNullException.ThrowIfNull(folder);
        ChangeLog log = LibraryCall.Run(() => LocalLearning.ReadLog(folder));
        return [.. log.Changes.Select(change => new ModelChange(change))];
    }

    /// <summary>Says what a folder holds now. It reads one small file, and does not check the model's parts.</summary>
    /// <param name="folder">The model.</param>
    /// <returns>Its languages, systems and version.</returns>
    /// <exception cref="MtcException">The folder is not a model.</exception>
    public static ModelDescription Describe(string folder)
    {
        ArgumentNullException.ThrowIfNull(folder);
        return LibraryCall.Run(() => new ModelDescription(ModelManifest.Read(folder)));
    }
}
