namespace Cluster.Engine.Work;

/// <summary>How far a stage of long work has come.</summary>
/// <param name="Stage">What is being done, such as "Aligning words".</param>
/// <param name="Done">The units finished.</param>
/// <param name="Total">The units in all, or 0 if that is not known yet.</param>
/// <param name="Unit">What is counted, in the plural.</param>
/// <param name="Scores">In tuning, the dev score of each round so far.</param>
internal readonly record struct WorkProgress(
    string Stage,
    long Done,
    long Total,
    string Unit,
    IReadOnlyList<double>? Scores = null
);
