using System.Buffers.Binary;
using System.IO.MemoryMappedFiles;
using System.Text;

namespace Cluster.Engine.Models;

/// <summary>A part file mapped read-only. Its spans and pointers are valid until it is disposed.</summary>
internal sealed unsafe class MappedPart : IDisposable
{
    private readonly MemoryMappedViewAccessor _view;
    private readonly byte* _start;

    public MappedPart(string path, PartFormat format)
    {
        using var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.Read | FileShare.Delete, 0);
        CheckHeader(path, stream, format);
        using var file = MemoryMappedFile.CreateFromFile(stream, null, 0, MemoryMappedFileAccess.Read, HandleInheritability.None, leaveOpen: true);
        _view = file.CreateViewAccessor(0, 0, MemoryMappedFileAccess.Read);
        _start = (byte*)_view.SafeMemoryMappedViewHandle.DangerousGetHandle() + _view.PointerOffset;
    }

    public T* Pointer<T>(int section)
        where T : unmanaged => (T*)(_start + Table[2 * section]);

    public long Count<T>(int section)
        where T : unmanaged => Table[(2 * section) + 1] / sizeof(T);

    public ReadOnlySpan<T> Section<T>(int section)
        where T : unmanaged => new(Pointer<T>(section), checked((int)Count<T>(section)));

    public void Dispose() => _view.Dispose();

    private long* Table => (long*)(_start + PartFormat.TableOffset);

    private static void CheckHeader(string path, FileStream stream, PartFormat format)
    {
        Span<byte> header = new byte[format.HeaderBytes];
        if (stream.ReadAtLeast(header, header.Length, throwOnEndOfStream: false) < header.Length
            || !header.StartsWith(PartFormat.Magic)
            || Encoding.ASCII.GetString(header.Slice(PartFormat.KindOffset, PartFormat.KindBytes)).TrimEnd('\0') != format.Kind)
        {
            throw new MtcException($"{path} is not an mtc {format.Kind} file. Copy the model again or retrain it.");
        }

        int version = BinaryPrimitives.ReadInt32LittleEndian(header[PartFormat.VersionOffset..]);
        if (version != format.Version)
        {
            throw new MtcException($"{path} has {format.Kind} format {version}, and this mtc reads format {format.Version}. Upgrade mtc.");
        }

        for (int section = 0; section < format.Sections; section++)
        {
            long offset = BinaryPrimitives.ReadInt64LittleEndian(header[(PartFormat.TableOffset + (16 * section))..]);
            long length = BinaryPrimitives.ReadInt64LittleEndian(header[(PartFormat.TableOffset + (16 * section) + 8)..]);
            if (offset < header.Length || length < 0 || length > stream.Length - offset)
            {
                throw new MtcException($"{path} is cut short. Copy the model again or retrain it.");
            }
        }
    }
}
