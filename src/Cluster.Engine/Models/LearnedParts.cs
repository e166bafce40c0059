using Cluster.Engine.PartFiles;

namespace Cluster.Engine.Models;

/// <summary>
/// The parts that <c>learn</c> adds to a model. Each file has its hash in its name, so a new version's files lie beside
/// the old one's, and writing the manifest moves from one to the other at a stroke. Stored models depend on these
/// names.
/// </summary>
internal static class LearnedParts
{
    public const string Log = "changes";
    public const string Sentences = "sentences";
    public const string Terms = "terms";
    public const string SourceVocabulary = "overlay-source";
    public const string TargetVocabulary = "overlay-target";
    public const string Phrases = "overlay-phrases";
    public const string LanguageModel = "overlay-lm";
    public const string Statistics = "overlay-statistics";

    private const string Ending = ".learned";
    private const int HashDigitsInName = 16;

    public static bool IsLearned(string name) => name.EndsWith(Ending, StringComparison.Ordinal);

    /// <summary>What a part is for: one of the names above, or the whole name of any other part.</summary>
    public static string RoleOf(string name) =>
        IsLearned(name) ? name[..name.IndexOf('.', StringComparison.Ordinal)] : name;

    /// <summary>Gives a file that was written under its role the name that it has in a model.</summary>
    public static ModelPart Seal(string path)
    {
        ModelPart part = ModelPart.Describe(path);
        part = part with { Name = $"{part.Name}.{part.Hash[..HashDigitsInName]}{Ending}" };
        File.Move(path, Path.Combine(Path.GetDirectoryName(path)!, part.Name), overwrite: true);
        return part;
    }

    /// <summary>Whether a learned file has the hash that its name gives, which needs no manifest.</summary>
    public static bool IsIntact(string path) =>
        File.Exists(path)
        && path.EndsWith($".{Checksum.OfFile(path)[..HashDigitsInName]}{Ending}", StringComparison.Ordinal);

    /// <summary>Deletes the learned files of other versions. A translator that has them open keeps them.</summary>
    public static void Sweep(string folder, ModelManifest manifest)
    {
        HashSet<string> current = [.. manifest.Parts.Select(part => part.Name)];
        string[] learnedFiles = Directory.GetFiles(folder, "*" + Ending);
        foreach (string path in learnedFiles.Where(file => !current.Contains(Path.GetFileName(file))))
        {
            try
            {
                File.Delete(path);
            }
            catch (Exception e) when (e is IOException or UnauthorizedAccessException)
            {
                // Windows will not delete a mapped file. The next sweep tries again.
            }
        }
    }
}
