namespace Cluster.EndToEnd.Tests;

internal static class Programs
{
    /// <summary>The path of a program on PATH or in <paramref name="otherFolders"/>. Skips the calling <c>[SkippableFact]</c> if there is none.</summary>
    public static string Find(string name, params string[] otherFolders)
    {
        string? found = (Environment.GetEnvironmentVariable("PATH") ?? "")
            .Split(Path.PathSeparator)
            .Concat(otherFolders)
            .Select(folder => Path.Combine(folder, name))
            .FirstOrDefault(File.Exists);
        Skip.If(found is null, $"Needs the program {name}.");
        return found;
    }
}
