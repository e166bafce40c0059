using System.Runtime.CompilerServices;

namespace Cluster.Engine.Systems.Neural.Networks;

/// <summary>
/// An array of floats that the garbage collector never moves, so that <see cref="Matrices"/> can take its address. The
/// address is valid for as long as something holds the buffer or its array.
/// </summary>
internal readonly unsafe struct PinnedBuffer
{
    private PinnedBuffer(float[] values) => Values = values;

    public float[] Values { get; }

    public float* Address => (float*)Unsafe.AsPointer(ref Values[0]);

    public static PinnedBuffer Zeroed(int length) => new(GC.AllocateArray<float>(length, pinned: true));

    public static PinnedBuffer Uninitialized(int length) =>
        new(GC.AllocateUninitializedArray<float>(length, pinned: true));
}
