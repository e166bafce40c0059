using Cluster.Engine.Adaptation;
using Cluster.Engine.Models;
using Cluster.Engine.Systems;
using Cluster.Engine.Translating;
using Cluster.Engine.Work;

namespace Cluster.Engine.Training.Teaching;

/// <summary>
/// Applies a <see cref="Learner"/>'s work to a model folder on this machine. The new files go in first and the manifest
/// last, so a kill leaves one whole version.
/// </summary>
internal static class LocalLearning
{
    private const string ScratchFolder = ".learning";

    public static Learned Learn(string folder, LearnRequest request, WorkContext work, SystemCatalog? catalog = null)
    {
        // If the folder is no model, this says so more clearly than a failure to lock it would.
        _ = ModelManifest.Read(folder);
        using IDisposable writing = ModelLock.Take(folder, work);
        return WriteNextVersion(folder, catalog, (model, scratch) => Learner.Apply(model, request, scratch, work));
    }

    /// <summary>The changes that a model folder has learned.</summary>
    public static ChangeLog ReadLog(string folder) => ModelManifest.Use(folder, manifest =>
        {
            if (manifest.Find(LearnedParts.Log) is not { } part)
            {
                return ChangeLog.Empty;
            }

            string path = Path.Combine(folder, part.Name);
            part.Verify(path);
            return ChangeLog.Read(path);
        });

    /// <summary>
    /// Refuses, before any training is done, to replace a model whose changes the new one could not keep.
    /// </summary>
    public static void CheckReplaceable(string destination, string from, string to, bool tokenized)
    {
        if (TryReadManifest(destination) is not { } old || !old.Learned.Any())
        {
            return;
        }

        if (old.From != from || old.To != to || old.Tokenized != tokenized)
        {
            string kindOfText = old.Tokenized ? "tokenised" : "raw";
            throw new MtcException(
                $"{destination} has learned changes for {kindOfText} {old.From} to {old.To}, "
                    + "which the new model could not keep. Name another folder, or delete this one."
            );
        }
    }

    /// <summary>Commits a finished model, which first learns the changes of the one that it replaces.</summary>
    public static void Commit(
        ModelDraft draft,
        string finished,
        string destination,
        WorkContext work,
        SystemCatalog? catalog = null
    )
    {
        if (!File.Exists(Path.Combine(destination, ModelManifest.FileName)))
        {
            draft.Commit(finished);
            return;
        }

        // The lock keeps the old model from learning a change between the reading of its log and its replacement.
        using IDisposable writing = ModelLock.Take(destination, work);
        if (RecoverLog(destination, work) is { } log)
        {
            WriteNextVersion(finished, catalog, (model, scratch) =>
            {
                ModelManifest taught = LearnedPartsBuilder.Build(model, ChangeLog.Of(model.Parts), log, scratch, work);
                return new Learned(taught, Change: 0, Report: []);
            });
            work.Note(
                $"The new model keeps the {Change.Counted(log.Changes.Count, "change")} that {destination} had learned."
                    + work.Audience.Choose(commandLine: " See `mtc learn --list`.", library: "")
            );
        }

        draft.Commit(finished);
    }

    /// <summary>
    /// The manifest of a folder that is about to be replaced, or null if it is no model or a damaged one.
    /// </summary>
    private static ModelManifest? TryReadManifest(string folder)
    {
        try
        {
            return ModelManifest.Read(folder);
        }
        catch (MtcException)
        {
            return null;
        }
    }

    /// <summary>
    /// The changes of a model that is about to be replaced, or null if it has none that can be trusted.
    /// </summary>
    private static ChangeLog? RecoverLog(string folder, WorkContext work)
    {
        if (FindLog(folder) is not { } path)
        {
            return null;
        }

        if (!LearnedParts.IsIntact(path))
        {
            work.Note(
                "Warning: the new model lacks the changes that the old one had learned, "
                    + $"because {path} is missing or damaged. "
                    + work.Audience.Choose(commandLine: "Give them to `mtc learn` again.", library: "Teach them again.")
            );
            return null;
        }

        return ChangeLog.Read(path);
    }

    /// <summary>
    /// Retraining is the remedy for a damaged model, so this finds the log without a manifest too, by its name.
    /// </summary>
    private static string? FindLog(string folder)
    {
        if (TryReadManifest(folder) is { } manifest)
        {
            return manifest.Find(LearnedParts.Log) is { } part ? Path.Combine(folder, part.Name) : null;
        }

        return Directory
            .GetFiles(folder, LearnedParts.Log + ".*")
            .Where(LearnedParts.IsLearned)
            .MaxBy(File.GetLastWriteTimeUtc);
    }

    /// <summary>
    /// Has <paramref name="learn"/> write the new parts into a scratch folder, and then moves them in.
    /// </summary>
    private static Learned WriteNextVersion(
        string folder,
        SystemCatalog? catalog,
        Func<Translator, string, Learned> learn
    )
    {
        string scratch = Path.Combine(folder, ScratchFolder);
        if (Directory.Exists(scratch))
        {
            Directory.Delete(scratch, recursive: true);
        }

        Directory.CreateDirectory(scratch);
        try
        {
            Learned learned;
            using (Translator model = Translator.Open(folder, catalog))
            {
                learned = learn(model, scratch);
            }

            foreach (string file in Directory.GetFiles(scratch))
            {
                File.Move(file, Path.Combine(folder, Path.GetFileName(file)), overwrite: true);
            }

            learned.Manifest.Write(folder);
            LearnedParts.Sweep(folder, learned.Manifest);
            return learned;
        }
        finally
        {
            Directory.Delete(scratch, recursive: true);
        }
    }
}
