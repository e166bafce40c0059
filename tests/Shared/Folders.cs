using System.Security.Cryptography;

namespace Cluster.Testing;

internal static class Folders
{
    /// <summary>The name and hash of every file under a folder, to compare with another or with itself later.</summary>
    public static string[] Contents(string folder)
    {
        string[] files = Directory.GetFiles(folder, "*", SearchOption.AllDirectories);
        return
        [
            .. files
                .Select(file => $"{Path.GetRelativePath(folder, file)} {HashOf(file)}")
                .Order(StringComparer.Ordinal),
        ];
    }

    /// <summary>Copies the files that lie directly in one folder into another, which it makes if need be.</summary>
    public static void CopyFiles(string from, string to)
    {
        Directory.CreateDirectory(to);
        foreach (string file in Directory.GetFiles(from))
        {
            File.Copy(file, Path.Combine(to, Path.GetFileName(file)));
        }
    }

    private static string HashOf(string file) => Convert.ToHexString(SHA256.HashData(File.ReadAllBytes(file)));
}
