namespace Cluster.Testing;

/// <summary>Finds the checkout and the public data beside it.</summary>
internal static class Checkout
{
    public static string Root { get; } = FindRoot();

    /// <summary>
    /// The path of a file under <c>../shared</c>. Skips the calling <c>[SkippableFact]</c> if it is not there.
    /// </summary>
    public static string Shared(string name)
    {
        string path = Path.GetFullPath(Path.Combine(Root, "..", "shared", name));
        Skip.IfNot(Path.Exists(path), $"Needs the public data at {path}.");
        return path;
    }

    private static string FindRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "Cluster.sln")))
        {
            folder = folder.Parent ?? throw new InvalidOperationException("The tests run from inside the checkout.");
        }

        return folder.FullName;
    }
}
