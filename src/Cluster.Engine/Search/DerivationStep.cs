namespace Cluster.Engine.Search;

/// <summary>
/// A run of source tokens that became a run of target tokens. The steps of a tree are listed in preorder: a step is
/// followed by its children in source order, each one level deeper.
/// </summary>
/// <param name="Source">The source tokens, or an empty range for inserted words.</param>
/// <param name="Target">The target tokens, or an empty range for skipped words.</param>
/// <param name="Kind">What to call it in an explanation, such as a phrase's orientation or a tree node's label.</param>
/// <param name="Score">What it added to the derivation's score.</param>
/// <param name="Depth">The number of its ancestors in a tree.</param>
/// <param name="Inverted">Whether its children are in reverse order in the target.</param>
internal readonly record struct DerivationStep(
    Range Source,
    Range Target,
    string Kind,
    float Score,
    int Depth = 0,
    bool Inverted = false
);
