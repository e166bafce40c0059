using System.Security.Cryptography;
using System.Text;
using Cluster.Engine;

namespace Cluster.Node.Security;

/// <summary>The keys that a node accepts over HTTP. A client sends the first. No message here repeats a key.</summary>
internal sealed class ApiKeys
{
    public const int ShortestLength = 16;
    public const int LongestLength = 256;

    private const int NewKeyHexDigits = 48;

    private readonly byte[][] _hashes;

    /// <param name="keys">One or more.</param>
    /// <param name="source">The option or file that gave them, for the error.</param>
    private ApiKeys(string[] keys, string source)
    {
        if (keys.Length == 0 || !keys.All(IsWellFormed))
        {
            throw new MtcException(
                $"{source} does not hold a key: up to {LongestLength} printable ASCII characters, without spaces. "
                    + "`mtc certificates` writes one to the file api-key."
            );
        }

        _hashes = [.. keys.Select(Hash)];
        First = keys[0];
        AreStrong = keys.All(key => key.Length >= ShortestLength);
    }

    public string First { get; }

    /// <summary>Wrong keys lock nobody out, so only their length keeps keys from being guessed.</summary>
    public bool AreStrong { get; }

    public static string NewKey() => RandomNumberGenerator.GetHexString(NewKeyHexDigits, lowercase: true);

    public static ApiKeys Of(string key) => new([key.Trim()], "--api-key");

    /// <summary>
    /// Reads a file with one key a line, so that a new key can be handed out before the old one goes. A line that
    /// starts with <c>#</c> is a comment.
    /// </summary>
    public static ApiKeys Read(string path)
    {
        try
        {
            IEnumerable<string> lines = File.ReadLines(path).Select(line => line.Trim());
            string[] keys = [.. lines.Where(line => line.Length > 0 && !line.StartsWith('#'))];
            return new ApiKeys(keys, path);
        }
        catch (Exception e) when (e is FileNotFoundException or DirectoryNotFoundException or ArgumentException)
        {
            // The path is not repeated, because it may be a key that was given to the wrong option.
            throw new MtcException("--api-key-file names no file. Give it the path of a file that holds the key.");
        }
    }

    /// <summary>Compares hashes, and all of them, so that the time says nothing of a key's length or content.</summary>
    public bool Accept(string offered)
    {
        byte[] offeredHash = Hash(offered);
        bool found = false;
        foreach (byte[] hash in _hashes)
        {
            found |= CryptographicOperations.FixedTimeEquals(hash, offeredHash);
        }

        return found;
    }

    private static bool IsWellFormed(string key) => key.Length <= LongestLength && key.All(c => c is > ' ' and <= '~');

    private static byte[] Hash(string key) => SHA256.HashData(Encoding.UTF8.GetBytes(key));
}
