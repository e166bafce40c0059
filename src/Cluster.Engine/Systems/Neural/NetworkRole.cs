namespace Cluster.Engine.Systems.Neural;

/// <summary>
/// What one of the neural system's four networks predicts: the target given the source or the reverse, reading forwards
/// or backwards. Each gives the system two features, the log probabilities of the words and of the jumps between them.
/// </summary>
/// <param name="Index">Its place in <see cref="All"/>, and among the stored networks.</param>
/// <param name="ProducesSource">Whether it predicts the source from the target.</param>
/// <param name="RunsBackwards">Whether it reads both sides from their ends.</param>
internal sealed record NetworkRole(int Index, bool ProducesSource, bool RunsBackwards)
{
    public static IReadOnlyList<NetworkRole> All { get; } =
    [
        new(Index: 0, ProducesSource: false, RunsBackwards: false),
        new(Index: 1, ProducesSource: false, RunsBackwards: true),
        new(Index: 2, ProducesSource: true, RunsBackwards: false),
        new(Index: 3, ProducesSource: true, RunsBackwards: true),
    ];

    /// <summary>
    /// The two networks that produce one side share a layout and shortlists, which are stored at this index.
    /// </summary>
    public int SideIndex => ProducesSource ? 1 : 0;

    /// <summary>A feature's name, such as <c>target_forward_words</c>.</summary>
    public string WordsFeature => $"{Name}_words";

    public string JumpsFeature => $"{Name}_jumps";

    private string Name => (ProducesSource ? "source" : "target") + (RunsBackwards ? "_backward" : "_forward");
}
