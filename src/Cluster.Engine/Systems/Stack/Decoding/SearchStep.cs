namespace Cluster.Engine.Systems.Stack.Decoding;

/// <summary>One step of the <see cref="PieceArranger"/>, after which every hypothesis covers a certain token.</summary>
internal readonly ref struct SearchStep
{
    /// <summary>The position of that token. For a translated inner bracket it is the first.</summary>
    public required int Position { get; init; }

    /// <summary>
    /// The groups whose pieces may cover it, most promising first, in <see cref="PieceStore.Groups"/>.
    /// </summary>
    public required ReadOnlySpan<int> Groups { get; init; }

    /// <summary>The score of covering it by dropping it, or minus infinity if it may not be dropped.</summary>
    public required float DropScore { get; init; }

    /// <summary>The estimate that stood for the token while it was not covered.</summary>
    public required float FutureScore { get; init; }

    /// <summary>Whether no step follows in this bracket.</summary>
    public required bool IsLast { get; init; }
}
