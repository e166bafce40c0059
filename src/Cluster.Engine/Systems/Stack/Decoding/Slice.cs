namespace Cluster.Engine.Systems.Stack.Decoding;

/// <summary>
/// Consecutive items of an arena. Unlike a span, it can be kept in a field and outlives the arena's growth.
/// </summary>
internal readonly record struct Slice(int Start, int Count)
{
    public int End => Start + Count;
}
