using System.Buffers.Binary;
using System.Runtime.InteropServices;
using System.Text;
using Cluster.Engine.Primitives;

namespace Cluster.Engine.PartFiles;

/// <summary>Writes a part file section by section. The file appears when the last section ends.</summary>
internal sealed class PartWriter : IDisposable
{
    private const int MostItemsAtOnce = 1 << 20;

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
        PadToNextSection();
    }

    /// <summary>The bytes written to the current section so far.</summary>
    public long SectionLength => _file.Stream.Position - _sectionStart;

    /// <summary>Adds items to the current section.</summary>
    public void Append<T>(ReadOnlySpan<T> items)
        where T : unmanaged
    {
        // A span of many large items has more bytes than one span can count.
        while (items.Length > MostItemsAtOnce)
        {
            _file.Stream.Write(MemoryMarshal.AsBytes(items[..MostItemsAtOnce]));
            items = items[MostItemsAtOnce..];
        }

        _file.Stream.Write(MemoryMarshal.AsBytes(items));
    }

    /// <summary>Adds items to the current section, and ends it.</summary>
    public void WriteSection<T>(ReadOnlySpan<T> items)
        where T : unmanaged
    {
        Append(items);
        EndSection();
    }

    public void EndSection()
    {
        Span<SectionExtent> extents = MemoryMarshal.Cast<byte, SectionExtent>(_header.AsSpan(PartFormat.TableOffset));
        extents[_section] = new SectionExtent(_sectionStart, SectionLength);
        PadToNextSection();
        _section++;
        if (_section == _format.Sections)
        {
            _file.Stream.Position = 0;
            _file.Stream.Write(_header);
            _file.Commit();
        }
    }

    public void Dispose() => _file.Dispose();

    private void PadToNextSection()
    {
        int pastAlignment = (int)(_file.Stream.Position % PartFormat.Alignment);
        int padding = (PartFormat.Alignment - pastAlignment) % PartFormat.Alignment;
        _file.Stream.Write(stackalloc byte[padding]);
        _sectionStart = _file.Stream.Position;
    }
}
