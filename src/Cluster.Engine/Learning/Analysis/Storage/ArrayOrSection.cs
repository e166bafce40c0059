using Cluster.Engine.PartFiles;

namespace Cluster.Engine.Learning.Analysis.Storage;

/// <summary>
/// Read-only numbers that lie in an array while an analyser is being trained, and in a section of its mapped part once
/// it has been opened. The same code can then use either. The default value is empty.
/// </summary>
internal readonly unsafe struct ArrayOrSection<T>
    where T : unmanaged
{
    private readonly T[]? _array;
    private readonly T* _section;
    private readonly int _sectionLength;

    public ArrayOrSection(T[] array) => _array = array;

    /// <summary>The result is valid until the part is disposed.</summary>
    public ArrayOrSection(MappedPart part, int section)
    {
        _section = part.Pointer<T>(section);
        _sectionLength = checked((int)part.Count<T>(section));
    }

    public ReadOnlySpan<T> Span => _array ?? new ReadOnlySpan<T>(_section, _sectionLength);
}
