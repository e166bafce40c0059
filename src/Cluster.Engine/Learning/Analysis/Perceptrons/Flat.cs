using Cluster.Engine.PartFiles;

namespace Cluster.Engine.Learning.Analysis.Perceptrons;

/// <summary>An array while it is being learned, and a section of a mapped part afterwards.</summary>
internal readonly unsafe struct Flat<T>
    where T : unmanaged
{
    private readonly T[]? _array;
    private readonly T* _mapped;
    private readonly int _length;

    public Flat(T[] array) => _array = array;

    public Flat(MappedPart part, int section)
    {
        _mapped = part.Pointer<T>(section);
        _length = checked((int)part.Count<T>(section));
    }

    public ReadOnlySpan<T> Span => _array ?? new ReadOnlySpan<T>(_mapped, _length);
}
