namespace Cluster.Engine.Library;

/// <summary>
/// What the options of all long work have in common. Options cannot be changed once they are made, so calls and threads
/// may share them.
/// </summary>
public abstract class WorkOptions
{
    internal const int MaxThreads = 1024;

    // Only the library's own options derive from this class, so that it can gain members.
    private protected WorkOptions() { }

    /// <summary>
    /// How many threads to use, from 1 to 1,024. The default is one for each core. It never changes a result.
    /// </summary>
    public int Threads
    {
        get;
        init => field = Arguments.Between(value, 1, MaxThreads, nameof(Threads));
    } = Environment.ProcessorCount;

    /// <summary>
    /// The encoding of files that are not UTF-8 and have no byte-order mark, such as <c>windows-1252</c> or <c>gbk</c>.
    /// </summary>
    public string? Encoding { get; init; }

    /// <summary>Is told how far the work has come. A call reports from any of its threads, one at a time.</summary>
    public IProgress<ProgressReport>? Progress { get; init; }

    /// <summary>
    /// Receives warnings and other notes, which are sentences meant for a person. A call sends them from any of its
    /// threads, one at a time.
    /// </summary>
    public Action<string>? OnNote { get; init; }
}
