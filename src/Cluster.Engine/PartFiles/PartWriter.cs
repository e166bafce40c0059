using System.Buffers.Binary;
using System.Runtime.InteropServices;
using System.Text;
using Cluster.Engine.Primitives;

namespace Cluster.Engine.PartFiles;

/// <summary>Writes a part file section by section. The file appears when the last section ends.</summary>
internal sealed class PartWriter : IDisposable
{
    private readonly AtomicFile _file;
    private readonly PartFormat _format;
    private readonly byte[] _header;
    private int _section;
    private long _sectionStart;

    public PartWriter(string path, PartFormat format)
    {
        _format = format;
        _header = new byte[format.HeaderBytes];
        PartFormat.Magic.CopyTo(_header);
        Encoding.ASCII.GetBytes(format.Kind, _header.AsSpan(PartFormat.KindOffset, PartFormat.KindBytes));
        BinaryPrimitives.WriteInt32LittleEndian(_header.AsSpan(PartFormat.VersionOffset), format.Version);
        BinaryPrimitives.WriteInt32LittleEndian(_header.AsSpan(PartFormat.CountOffset), format.Sections);
        _file = new AtomicFile(path);
        _file.Stream.Write(_header);
        Pad();
    }

    /// <summary>The bytes written to the current section so far.</summary>
    public long SectionLength => _file.Stream.Position - _sectionStart;

    public void Append<T>(ReadOnlySpan<T> items)
        where T : unmanaged
    {
        const int Step = 1 << 20;
        for (; items.Length > Step; items = items[Step..])
        {
            _file.Stream.Write(MemoryMarshal.AsBytes(items[..Step]));
        }

        _file.Stream.Write(MemoryMarshal.AsBytes(items));
    }

    public void WriteSection<T>(ReadOnlySpan<T> items)
        where T : unmanaged
    {
        Append(items);
        EndSection();
    }

    public void EndSection()
    {
        Span<byte> entry = _header.AsSpan(PartFormat.TableOffset + (16 * _section));
        BinaryPrimitives.WriteInt64LittleEndian(entry, _sectionStart);
        BinaryPrimitives.WriteInt64LittleEndian(entry[8..], SectionLength);
        Pad();
        if (++_section == _format.Sections)
        {
            _file.Stream.Position = 0;
            _file.Stream.Write(_header);
            _file.Commit();
        }
    }

    public void Dispose() => _file.Dispose();

    private void Pad()
    {
        _file.Stream.Write(stackalloc byte[(int)(-_file.Stream.Position & (PartFormat.Alignment - 1))]);
        _sectionStart = _file.Stream.Position;
    }
}
