namespace Cluster.Node.Storage;

/// <summary>The sizes that the cluster accepts. docs/cluster.md states them for users.</summary>
internal static class Limits
{
    /// <summary>The most data in one message or database row: half of the largest frame between nodes.</summary>
    public const int ChunkBytes = 512 << 10;

    /// <summary>A model.json, which must fit in one message.</summary>
    public const int ManifestBytes = 256 << 10;

    /// <summary>One part of a model.</summary>
    public const long PartBytes = 64L << 30;

    /// <summary>
    /// The lines of a translation task. With <see cref="TaskBytes"/> this makes about a fifth of a second's decoding:
    /// long enough that storing and sending it costs little, and short enough that other jobs get their turn. Where
    /// tasks are cut never changes the output.
    /// </summary>
    public const int TaskLines = 500;

    /// <summary>A translation task takes no further line once it has this much input.</summary>
    public const int TaskBytes = 64 << 10;

    /// <summary>
    /// From this line of a job on, tasks are <see cref="LargerTaskScale"/> times as large. Fewer tasks are less work
    /// for the coordinator, so a long job can keep more workers busy.
    /// </summary>
    public const long LargerTasksFromLine = 1_000_000;

    public const int LargerTaskScale = 4;

    /// <summary>The input lines that a client sends in one request.</summary>
    public const int BatchBytes = 16 << 20;

    /// <summary>A request that carries text: a dev set, a job's glossary and memory, or a change to a model.</summary>
    public const int TextRequestBytes = 64 << 20;

    /// <summary>The result of one task.</summary>
    public const int ResultBytes = 256 << 20;

    public const int ModelNameLength = 64;

    /// <summary>A job's last batch of input must start before this line.</summary>
    public const long JobLines = 100_000_000;

    /// <summary>The names of models in one cluster.</summary>
    public const int ModelNames = 1000;

    /// <summary>The jobs that run at once. Every worker asks every one of them for tasks.</summary>
    public const int RunningJobs = 200;

    /// <summary>The jobs in one answer of the catalog.</summary>
    public const int ListedJobs = 500;

    /// <summary>The numbers of copied lines that a job keeps. Any further ones are only counted.</summary>
    public const int ListedCopiedLines = 1000;

    /// <summary>The characters of an error that a failed job keeps.</summary>
    public const int ErrorLength = 500;
}
