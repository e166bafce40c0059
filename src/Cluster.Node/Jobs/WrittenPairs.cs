using Cluster.Engine.Adaptation;
using Cluster.Messages;

namespace Cluster.Node.Jobs;

/// <summary>Converts terms and sentences with their translations between the engine's type and the wire's.</summary>
internal static class WrittenPairs
{
    /// <summary>The pairs may come from a client's JSON, where anything can be null. Null is taken as empty.</summary>
    public static IEnumerable<WrittenPair> ToWire(IEnumerable<TextPair?>? pairs) =>
        (pairs ?? []).Select(pair => new WrittenPair { Source = pair?.Source ?? "", Target = pair?.Target ?? "" });

    public static TextPair[] FromWire(IEnumerable<WrittenPair> pairs) =>
        [.. pairs.Select(pair => new TextPair(pair.Source, pair.Target))];
}
