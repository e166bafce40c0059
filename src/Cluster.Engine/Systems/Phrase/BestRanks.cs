using System.Runtime.CompilerServices;
using Cluster.Engine.Primitives;

namespace Cluster.Engine.Systems.Phrase;

/// <summary>
/// The ranks with which the best hypotheses entered a stack, as many as the beam holds. Once it is full it is a binary
/// min-heap, whose top is the rank that a further hypothesis must reach. Recombination only ever raises a hypothesis's
/// rank, so that bound stays safe without being updated.
/// </summary>
internal readonly struct BestRanks()
{
    private readonly Arena<float> _heap = new();

    /// <summary>The lowest rank of a full beam.</summary>
    public float Worst => _heap[0];

    public void Clear() => _heap.Count = 0;

    /// <summary>
    /// Adds a rank, in place of the worst if the beam is full. Returns whether it is full afterwards.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Add(float rank, int beam)
    {
        if (_heap.Count >= beam)
        {
            SiftDown(_heap.Items, 0, rank);
            return true;
        }

        _heap.Add() = rank;
        if (_heap.Count < beam)
        {
            return false;
        }

        // The beam has just filled, so the list is put into heap order.
        for (int parent = (_heap.Count / 2) - 1; parent >= 0; parent--)
        {
            SiftDown(_heap.Items, parent, _heap[parent]);
        }

        return true;
    }

    /// <summary>Puts a value at <paramref name="hole"/> or below it, moving smaller children up.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void SiftDown(Span<float> heap, int hole, float value)
    {
        for (int child = (2 * hole) + 1; child < heap.Length; child = (2 * hole) + 1)
        {
            bool rightIsSmaller = child + 1 < heap.Length && heap[child + 1] < heap[child];
            child += rightIsSmaller ? 1 : 0;
            if (heap[child] >= value)
            {
                break;
            }

            heap[hole] = heap[child];
            hole = child;
        }

        heap[hole] = value;
    }
}
