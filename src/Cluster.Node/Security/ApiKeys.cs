using System.Security.Cryptography;
using System.Text;
using Cluster.Engine;

namespace Cluster.Node.Security;

/// <summary>The keys that a node accepts over HTTP. A client sends the first. No message here repeats a key.</summary>
internal sealed class ApiKeys
{
    public const int ShortestLength = 16;
    public const int LongestLength = 256;

    private readonly byte[][] _hashes;

    private ApiKeys(string[] keys, string source)
    {
        if (keys.Length == 0 || keys.Any(key => key.Length > LongestLength || key.Any(c => c is <= ' ' or > '~')))
        {
            throw new MtcException(
                $"{source} does not hold a key: up to {LongestLength} printable ASCII characters, without spaces. `mtc certificates` writes one to the file api-key."
            );
        }

        _hashes = [.. keys.Select(Hash)];
        First = keys[0];
        AreStrong = keys.All(key => key.Length >= ShortestLength);
    }

    public string First { get; }

    /// <summary>Wrong keys lock nobody out, so only their length keeps them from being guessed.</summary>
    public bool AreStrong { get; }

    public static string NewKey() => RandomNumberGenerator.GetHexString(48, lowercase: true);

    public static ApiKeys Of(string key) => new([key.Trim()], "--api-key");

    /// <summary>One key a line, so that a new one can be handed out before the old one goes. <c>#</c> starts a comment line.</summary>
    public static ApiKeys Read(string path)
    {
        try
        {
            return new ApiKeys(
                [.. File.ReadLines(path).Select(line => line.Trim()).Where(line => line is [not '#', ..])],
                path
            );
        }
        catch (Exception e) when (e is FileNotFoundException or DirectoryNotFoundException or ArgumentException)
        {
            // The path may be a key that was given to the wrong option.
            throw new MtcException("--api-key-file names no file. Give it the path of a file that holds the key.");
        }
    }

    /// <summary>Compares hashes, and all of them, so that the time says nothing of a key's length or content.</summary>
    public bool Accept(string offered)
    {
        byte[] hash = Hash(offered);
        return _hashes.Aggregate(false, (found, known) => found | CryptographicOperations.FixedTimeEquals(known, hash));
    }

    private static byte[] Hash(string key) => SHA256.HashData(Encoding.UTF8.GetBytes(key));
}
