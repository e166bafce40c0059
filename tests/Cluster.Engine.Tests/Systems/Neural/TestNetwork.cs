using System.Runtime.CompilerServices;
using Cluster.Engine.Primitives;
using Cluster.Engine.Systems.Neural.Networks;

namespace Cluster.Engine.Tests.Systems.Neural;

/// <summary>A network over arrays that a test owns, which stay pinned for as long as this object lives.</summary>
internal sealed unsafe class TestNetwork : IDisposable
{
    private readonly int[] _starts;
    private readonly ShortlistEntry[] _entries;

    public TestNetwork(NetworkLayout layout, float[] weights, Shortlists shortlists)
    {
        Weights = PinnedCopy(weights);
        _starts = PinnedCopy(shortlists.Starts);
        _entries = PinnedCopy(shortlists.Entries);
        Network = new Network(layout, AddressOf(Weights), new ShortlistView(AddressOf(_starts), AddressOf(_entries)));
    }

    public Network Network { get; }

    /// <summary>The weights that the network reads.</summary>
    public float[] Weights { get; }

    public static float[] RandomWeights(NetworkLayout layout, SeededRandom random) =>
        [.. Enumerable.Range(0, layout.Length).Select(_ => (float)(random.NextDouble() - 0.5) / 4)];

    public ExampleScore[] Score(NetworkExample[] examples)
    {
        var scores = new ExampleScore[examples.Length];
        Network.Score(examples, scores);
        return scores;
    }

    /// <summary>
    /// The network holds only addresses, so a using statement keeps the arrays alive until this call.
    /// </summary>
    public void Dispose() => GC.KeepAlive(this);

    private static T* AddressOf<T>(T[] pinned)
        where T : unmanaged => (T*)Unsafe.AsPointer(ref pinned[0]);

    private static T[] PinnedCopy<T>(T[] items)
        where T : unmanaged
    {
        T[] copy = GC.AllocateArray<T>(items.Length, pinned: true);
        items.CopyTo(copy, 0);
        return copy;
    }
}
