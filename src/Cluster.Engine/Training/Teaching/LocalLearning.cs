using Cluster.Engine.Adaptation;
using Cluster.Engine.Models;
using Cluster.Engine.Systems;
using Cluster.Engine.Translating;
using Cluster.Engine.Work;

namespace Cluster.Engine.Training.Teaching;

/// <summary>Changes a model folder. The new files go in first and the manifest last, so a kill leaves one whole version.</summary>
internal static class LocalLearning
{
    private const string ScratchFolder = ".learning";

    public static Learned Learn(string folder, LearnRequest request, WorkContext work, SystemCatalog? catalog = null)
    {
        // Read first for its message, in case this is no model.
        _ = ModelManifest.Read(folder);
        using IDisposable writing = ModelLock.Take(folder, work);
        return Replace(folder, catalog, (model, scratch) => Learner.Apply(model, request, scratch, work));
    }

    public static ChangeLog ReadLog(string folder) => ModelManifest.Use(folder, manifest =>
        {
            if (manifest.Find(LearnedParts.Log) is not { } part)
            {
                return ChangeLog.Empty;
            }

            part.Verify(Path.Combine(folder, part.Name));
            return ChangeLog.Read(Path.Combine(folder, part.Name));
        });

    /// <summary>Refuses, before the work is done, to replace a model whose changes the new one could not keep.</summary>
    public static void CheckReplaceable(string destination, string from, string to, bool tokenized)
    {
        if (
            OldManifest(destination) is { } old
            && old.Learned.Any()
            && (old.From, old.To, old.Tokenized) != (from, to, tokenized)
        )
        {
            throw new MtcException(
                $"{destination} has learned changes for {(old.Tokenized ? "tokenised" : "raw")} {old.From} to {old.To}, which the new model could not keep. Name another folder, or delete this one."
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
        using IDisposable? writing = File.Exists(Path.Combine(destination, ModelManifest.FileName))
            ? ModelLock.Take(destination, work)
            : null;
        if (writing is not null && OldLog(destination, work) is { } log)
        {
            Replace(finished, catalog, (model, scratch) =>
                new Learned(LearnedPartsBuilder.Build(model, ChangeLog.Of(model.Parts), log, scratch, work), 0, [])
            );
            work.Note(
                $"The new model keeps the {Change.Counted(log.Changes.Count, "change")} that {destination} had learned. See `mtc learn --list`."
            );
        }

        draft.Commit(finished);
    }

    /// <summary>The manifest of a folder that is about to be replaced, which may be no model or a damaged one.</summary>
    private static ModelManifest? OldManifest(string folder)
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

    /// <summary>Retraining is the remedy for a damaged model, so this finds the log without a manifest too, by the hash in its name.</summary>
    private static ChangeLog? OldLog(string folder, WorkContext work)
    {
        string? path = OldManifest(folder) is { } manifest
            ? (manifest.Find(LearnedParts.Log) is { } part ? Path.Combine(folder, part.Name) : null)
            : Directory
                .GetFiles(folder, LearnedParts.Log + ".*")
                .Where(LearnedParts.IsLearned)
                .MaxBy(File.GetLastWriteTimeUtc);
        if (path is not null && !LearnedParts.IsIntact(path))
        {
            work.Note(
                $"Warning: the new model lacks the changes that the old one had learned, because {path} is missing or damaged. Give them to `mtc learn` again."
            );
            return null;
        }

        return path is null ? null : ChangeLog.Read(path);
    }

    private static Learned Replace(string folder, SystemCatalog? catalog, Func<Translator, string, Learned> learn)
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

            Array.ForEach(Directory.GetFiles(scratch), file =>
                File.Move(file, Path.Combine(folder, Path.GetFileName(file)), overwrite: true)
            );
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
