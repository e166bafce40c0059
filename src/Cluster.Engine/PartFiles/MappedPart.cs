using System.Buffers.Binary;
using System.IO.MemoryMappedFiles;
using System.Runtime.InteropServices;
using System.Text;

namespace Cluster.Engine.PartFiles;

/// <summary>A part file mapped read-only. Its spans and pointers are valid until it is disposed.</summary>
internal sealed unsafe class MappedPart : IDisposable
{
    private readonly MemoryMappedViewAccessor _view;
    private readonly byte* _start;

    public MappedPart(string path, PartFormat format)
    {
        using FileStream stream = Open(path);
        CheckHeader(path, stream, format);
        using var file = MemoryMappedFile.CreateFromFile(
            stream,
            mapName: null,
            capacity: 0,
            MemoryMappedFileAccess.Read,
            HandleInheritability.None,
            leaveOpen: true
        );
        _view = file.CreateViewAccessor(0, 0, MemoryMappedFileAccess.Read);
        _start = (byte*)_view.SafeMemoryMappedViewHandle.DangerousGetHandle() + _view.PointerOffset;
    }

    private SectionExtent* Extents => (SectionExtent*)(_start + PartFormat.TableOffset);

    /// <summary>The kind that a file's header names.</summary>
    public static string KindOf(string path)
    {
        using FileStream stream = Open(path);
        Span<byte> header = stackalloc byte[PartFormat.VersionOffset];
        stream.ReadAtLeast(header, header.Length, throwOnEndOfStream: false);
        return KindIn(header);
    }

    public T* Pointer<T>(int section)
        where T : unmanaged => (T*)(_start + Offset(section));

    /// <summary>Where a section starts in the file, in bytes.</summary>
    public long Offset(int section) => Extents[section].Offset;

    /// <summary>How many items of this type a section holds.</summary>
    public long Count<T>(int section)
        where T : unmanaged => Extents[section].Length / sizeof(T);

    public ReadOnlySpan<T> Section<T>(int section)
        where T : unmanaged => new(Pointer<T>(section), checked((int)Count<T>(section)));

    public void Dispose() => _view.Dispose();

    private static FileStream Open(string path) =>
        new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0);

    private static string KindIn(ReadOnlySpan<byte> header) =>
        Encoding.ASCII.GetString(header.Slice(PartFormat.KindOffset, PartFormat.KindBytes)).TrimEnd('\0');

    private static void CheckHeader(string path, FileStream stream, PartFormat format)
    {
        Span<byte> header = new byte[format.HeaderBytes];
        bool hasWholeHeader = stream.ReadAtLeast(header, header.Length, throwOnEndOfStream: false) == header.Length;
        if (!hasWholeHeader || !header.StartsWith(PartFormat.Magic) || KindIn(header) != format.Kind)
        {
            throw new MtcException($"{path} is not an mtc {format.Kind} file. Copy the model again or retrain it.");
        }

        int version = BinaryPrimitives.ReadInt32LittleEndian(header[PartFormat.VersionOffset..]);
        if (version != format.Version)
        {
            throw new MtcException(
                $"{path} has {format.Kind} format {version}, and this mtc reads format {format.Version}. Upgrade mtc."
            );
        }

        foreach (
            (long offset, long length) in MemoryMarshal.Cast<byte, SectionExtent>(header[PartFormat.TableOffset..])
        )
        {
            if (offset < header.Length || length < 0 || length > stream.Length - offset)
            {
                throw new MtcException($"{path} is cut short. Copy the model again or retrain it.");
            }
        }
    }
}
