namespace Cluster.Engine.Translating;

/// <summary>
/// Keeps a command from writing over what it reads. Paths are compared after following symbolic links.
/// </summary>
internal static class OutputPaths
{
    /// <summary>
    /// Refuses an output file that is one of the inputs. Inputs that are null or no files are ignored.
    /// </summary>
    public static void CheckIsNoInput(string output, params IEnumerable<string?> inputs)
    {
        foreach (string? input in inputs)
        {
            if (File.Exists(input) && Resolve(input) == Resolve(output))
            {
                throw new MtcException($"The output would replace the input {input}. Name another file.");
            }
        }
    }

    /// <summary>Refuses an output for a folder's documents unless it can be a folder apart from that one.</summary>
    public static void CheckIsSeparateFolder(string? output, string inputFolder)
    {
        if (output is null || File.Exists(output) || IsWithin(output, inputFolder) || IsWithin(inputFolder, output))
        {
            throw new MtcException(audience =>
            {
                string outputName = audience.Choose(commandLine: "--output", library: "the output");
                return $"{inputFolder} is a folder, so {outputName} must name another folder, outside it.";
            });
        }
    }

    /// <summary>Whether a path is a folder or lies anywhere under it.</summary>
    private static bool IsWithin(string path, string folder) =>
        WithFinalSeparator(path).StartsWith(WithFinalSeparator(folder), StringComparison.Ordinal);

    private static string WithFinalSeparator(string path) =>
        Path.TrimEndingDirectorySeparator(Resolve(path)) + Path.DirectorySeparatorChar;

    /// <summary>The full path, with every link in it replaced by its target. The path need not exist.</summary>
    private static string Resolve(string path)
    {
        string full = Path.GetFullPath(path);
        if (Path.GetDirectoryName(full) is { } parent)
        {
            full = Path.Combine(Resolve(parent), Path.GetFileName(full));
        }

        bool isLink = new FileInfo(full).LinkTarget is not null;
        if (isLink && File.ResolveLinkTarget(full, returnFinalTarget: true) is { } target)
        {
            return Resolve(target.FullName);
        }

        return full;
    }
}
