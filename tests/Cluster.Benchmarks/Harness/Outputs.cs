using System.Security.Cryptography;

namespace Cluster.Benchmarks.Harness;

/// <summary>
/// Reads and checks what a program wrote. A figure from output that is short, long or wrong would mean nothing.
/// </summary>
internal static class Outputs
{
    /// <summary>The lines of a file that must have exactly so many, such as one for each line of an input.</summary>
    public static string[] ReadLines(string path, int expectedCount)
    {
        string[] lines = File.ReadAllLines(path);
        if (lines.Length != expectedCount)
        {
            throw new InvalidOperationException(
                $"{path} has {lines.Length} lines, where {expectedCount} were expected."
            );
        }

        return lines;
    }

    public static string Digest(string path)
    {
        using FileStream file = File.OpenRead(path);
        return Convert.ToHexString(SHA256.HashData(file));
    }

    /// <summary>Fails unless all these results, or their digests, are equal.</summary>
    public static void CheckSame(string what, params IEnumerable<string> results)
    {
        if (results.Distinct().Count() != 1)
        {
            throw new InvalidOperationException($"The runs gave different {what}.");
        }
    }

    public static string[] Words(string line) => line.Split(' ', StringSplitOptions.RemoveEmptyEntries);
}
