using System.Security.Cryptography;

namespace Cluster.Testing;

internal static class Folders
{
    /// <summary>The name and hash of every file under a folder, to compare with another or with itself later.</summary>
    public static string[] Contents(string folder) =>
        [
            .. Directory
                .GetFiles(folder, "*", SearchOption.AllDirectories)
                .Select(file =>
                    $"{Path.GetRelativePath(folder, file)} {Convert.ToHexString(SHA256.HashData(File.ReadAllBytes(file)))}"
                )
                .Order(StringComparer.Ordinal),
        ];
}
