using Cluster.Engine.PartFiles;

namespace Cluster.Engine.Models;

/// <summary>One file of a model, as the manifest lists it.</summary>
/// <param name="Name">The file's name in the model folder, which also says what it is for.</param>
/// <param name="Bytes">Its length.</param>
/// <param name="Hash">Its <see cref="Checksum"/>.</param>
internal sealed record ModelPart(string Name, long Bytes, string Hash)
{
    public static ModelPart Describe(string path) =>
        new(Path.GetFileName(path), new FileInfo(path).Length, Checksum.OfFile(path));

    /// <summary>Refuses a file at <paramref name="path"/> that is missing, cut short or changed.</summary>
    public void Verify(string path)
    {
        const string Remedy = "Copy the model again or retrain it.";
        var file = new FileInfo(path);
        if (!file.Exists)
        {
            throw new MtcException($"{path} is missing from the model. {Remedy}");
        }

        // A part may be a link, whose own length is not the file's.
        FileInfo target = file.ResolveLinkTarget(returnFinalTarget: true) as FileInfo ?? file;
        long length = target.Length;
        if (length != Bytes)
        {
            throw new MtcException($"{path} has {length} bytes, but the model expects {Bytes}. {Remedy}");
        }

        if (Checksum.OfFile(path) != Hash)
        {
            throw new MtcException($"{path} is damaged: its checksum is not the one that the model records. {Remedy}");
        }
    }
}
