using System.IO.Compression;

namespace Cluster.Engine.Text;

/// <summary>
/// Inflates a gzip stream of any number of members, and refuses one that is cut short. <see cref="GZipStream"/> takes
/// a cut for the end unless a process-wide switch is set, which a library must not do. So at the end it is fed one more
/// member of our own, which inflates to its known content only if the stream stopped exactly between members.
/// </summary>
internal sealed class GzipInput : IDisposable
{
    private readonly Source _source;
    private readonly GZipStream _inflater;

    /// <summary>Reads <paramref name="head"/>, which was taken from <paramref name="rest"/> to recognise it, and then the rest.</summary>
    public GzipInput(byte[] head, Stream rest)
    {
        _source = new Source(rest) { Pending = head };
        _inflater = new GZipStream(_source, CompressionMode.Decompress);
    }

    public static ReadOnlySpan<byte> Magic => [0x1F, 0x8B];

    private static ReadOnlySpan<byte> Probe => "whole"u8;

    /// <summary>Returns 0 at the end, and must not be called after that.</summary>
    /// <exception cref="InvalidDataException">The stream is damaged or cut short.</exception>
    public int Read(Span<byte> buffer)
    {
        int count = _inflater.Read(buffer);
        if (count == 0)
        {
            var member = new MemoryStream();
            using (var deflater = new GZipStream(member, CompressionLevel.NoCompression))
            {
                deflater.Write(Probe);
            }

            _source.Pending = member.ToArray();
            Span<byte> echo = stackalloc byte[Probe.Length + 1];
            if (!echo[.._inflater.ReadAtLeast(echo, echo.Length, throwOnEndOfStream: false)].SequenceEqual(Probe))
            {
                throw new InvalidDataException();
            }
        }

        return count;
    }

    public void Dispose() => _inflater.Dispose();

    private sealed class Source(Stream rest) : Stream
    {
        private bool _ended;

        public ReadOnlyMemory<byte> Pending { get; set; }

        public override bool CanRead => true;

        public override bool CanSeek => false;

        public override bool CanWrite => false;

        public override long Length => throw new NotSupportedException();

        public override long Position
        {
            get => throw new NotSupportedException();
            set => throw new NotSupportedException();
        }

        public override int Read(byte[] buffer, int offset, int count)
        {
            if (Pending.IsEmpty)
            {
                int read = _ended ? 0 : rest.Read(buffer, offset, count);
                _ended = read == 0 && count > 0;
                return read;
            }

            count = Math.Min(count, Pending.Length);
            Pending[..count].CopyTo(buffer.AsMemory(offset));
            Pending = Pending[count..];
            return count;
        }

        public override void Flush() { }

        public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

        public override void SetLength(long value) => throw new NotSupportedException();

        public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();
    }
}
