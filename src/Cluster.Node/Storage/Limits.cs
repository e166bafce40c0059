namespace Cluster.Node.Storage;

/// <summary>The sizes that the cluster accepts. docs/cluster.md states them for users.</summary>
internal static class Limits
{
    /// <summary>The most data in one message or database row. It is half of the largest frame that nodes exchange.</summary>
    public const int ChunkBytes = 512 << 10;

    public const int ManifestBytes = 256 << 10;
    public const long PartBytes = 64L << 30;

    /// <summary>
    /// A translation task is about a fifth of a second's decoding: long enough that storing and sending it costs little,
    /// and short enough that other jobs get their turn. Where tasks are cut never changes the output.
    /// </summary>
    public const int TaskLines = 500;

    public const int TaskBytes = 64 << 10;

    /// <summary>From this line on, tasks are <see cref="LateTaskScale"/> times as large, so that a long job can keep more workers busy.</summary>
    public const long LateLine = 1_000_000;

    public const int LateTaskScale = 4;
    public const int BatchBytes = 16 << 20;
    public const int TextRequestBytes = 64 << 20;
    public const int ResultBytes = 256 << 20;
    public const int ModelNameLength = 64;
    public const long JobLines = 100_000_000;
    public const int ModelNames = 1000;
    public const int RunningJobs = 200;
    public const int ListedJobs = 500;
    public const int ListedCopiedLines = 1000;
    public const int ErrorLength = 500;
}
