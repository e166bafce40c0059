using System.IO.Compression;

namespace Cluster.Engine.Text;

/// <summary>
/// Inflates a gzip stream of any number of members, and refuses one that is cut short.
/// <para>
/// <see cref="GZipStream"/> takes a cut for the end of the data unless a process-wide switch is set, which a library
/// must not do. So when it reports the end, it is fed one more member of our own, the probe. That inflates to its known
/// content only if the stream stopped exactly between two members.
/// </para>
/// </summary>
internal sealed class GzipInput : IDisposable
{
    private readonly PrefixedStream _source;
    private readonly GZipStream _inflater;

    /// <param name="head">The bytes that were taken from the stream to recognise it.</param>
    /// <param name="rest">The stream, which the caller still owns.</param>
    public GzipInput(byte[] head, Stream rest)
    {
        _source = new PrefixedStream(rest) { Pending = head };
        _inflater = new GZipStream(_source, CompressionMode.Decompress);
    }

    /// <summary>The first bytes of every gzip stream.</summary>
    public static ReadOnlySpan<byte> Magic => [0x1F, 0x8B];

    private static ReadOnlySpan<byte> Probe => "whole"u8;

    /// <summary>Returns 0 at the end, and must not be called after that.</summary>
    /// <exception cref="InvalidDataException">The stream is damaged or cut short.</exception>
    public int Read(Span<byte> buffer)
    {
        int count = _inflater.Read(buffer);
        if (count == 0 && !EndedBetweenMembers())
        {
            throw new InvalidDataException();
        }

        return count;
    }

    public void Dispose() => _inflater.Dispose();

    private static byte[] ProbeMember()
    {
        var member = new MemoryStream();
        using (var deflater = new GZipStream(member, CompressionLevel.NoCompression))
        {
            deflater.Write(Probe);
        }

        return member.ToArray();
    }

    private bool EndedBetweenMembers()
    {
        _source.Pending = ProbeMember();

        // The extra byte shows if more than the probe comes out.
        Span<byte> echo = stackalloc byte[Probe.Length + 1];
        int count = _inflater.ReadAtLeast(echo, echo.Length, throwOnEndOfStream: false);
        return echo[..count].SequenceEqual(Probe);
    }

    /// <summary>A stream that gives any <see cref="Pending"/> bytes before it reads on in another.</summary>
    private sealed class PrefixedStream(Stream rest) : Stream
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
                // A terminal would wait for more input if it were read again after its end.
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
