using System.Buffers;
using System.IO.Hashing;
using System.Runtime.CompilerServices;
using System.Text;
using System.Threading.Channels;
using Cluster.Engine;
using Cluster.Engine.Text;
using Cluster.Node.Storage;

namespace Cluster.Node.Client;

/// <summary>Some lines of input as UTF-8, each ended by a line feed.</summary>
internal sealed record InputBatch(int Lines, byte[] Data);

/// <summary>
/// Cuts a translation job's input into batches of several tasks each, so that one client can keep many workers busy.
/// Either call <see cref="Spool"/> and then read <see cref="Spooled"/>, or read <see cref="AsTheyArrive"/>.
/// </summary>
internal sealed class InputBatches(LineReader input) : IDisposable
{
    // A batch is full when it has this many lines, or has reached this many bytes.
    private const int MostLines = 32 * Limits.TaskLines;
    private const int EnoughBytes = 1 << 20;

    /// <summary>A line may be added to a batch that is nearly full, and the node must still take that batch.</summary>
    private const int MostLineBytes = Limits.BatchBytes - EnoughBytes;

    private const int MostUtf8BytesPerChar = 3;

    private readonly ArrayBufferWriter<byte> _batch = new();

    // For each batch it holds the number of lines, the number of bytes, and the bytes.
    private FileStream? _spool;

    /// <summary>The number of lines, once <see cref="Spool"/> has read them.</summary>
    public long Lines { get; private set; }

    public void Dispose() => _spool?.Dispose();

    /// <summary>Reads all the input into a temporary file in <paramref name="folder"/>, and returns its hash.</summary>
    public string Spool(string folder, CancellationToken cancellation)
    {
        _spool = ScratchFiles.CreateNameless(folder);
        using var writer = new BinaryWriter(_spool, Encoding.UTF8, leaveOpen: true);
        var hash = new XxHash128();
        for (int lines = FillBatch(ReadLine); lines > 0; lines = FillBatch(ReadLine))
        {
            cancellation.ThrowIfCancellationRequested();
            hash.Append(_batch.WrittenSpan);
            writer.Write(lines);
            writer.Write(_batch.WrittenCount);
            writer.Write(_batch.WrittenSpan);
            Lines += lines;
        }

        return Convert.ToHexStringLower(hash.GetCurrentHash());
    }

    /// <summary>Gives the batches that <see cref="Spool"/> has read.</summary>
    public async IAsyncEnumerable<InputBatch> Spooled([EnumeratorCancellation] CancellationToken cancellation)
    {
        _spool!.Position = 0;
        using var reader = new BinaryReader(_spool, Encoding.UTF8, leaveOpen: true);
        while (_spool.Position < _spool.Length)
        {
            int lines = reader.ReadInt32();
            byte[] data = new byte[reader.ReadInt32()];
            await _spool.ReadExactlyAsync(data, cancellation);
            yield return new InputBatch(lines, data);
        }
    }

    /// <summary>Gives whatever lines have arrived, without waiting for a full batch.</summary>
    public async IAsyncEnumerable<InputBatch> AsTheyArrive([EnumeratorCancellation] CancellationToken cancellation)
    {
        var arrived = Channel.CreateBounded<string>(Limits.TaskLines);
        string? NextArrivedLine() => arrived.Reader.TryRead(out string? line) ? line : null;

        // Reading a pipe cannot be cancelled, so it gets a background thread, which does not keep the process alive.
        var reading = new Thread(() => CopyLinesTo(arrived.Writer, cancellation)) { IsBackground = true };
        reading.Start();
        while (await arrived.Reader.WaitToReadAsync(cancellation))
        {
            int lines = FillBatch(NextArrivedLine);
            yield return new InputBatch(lines, _batch.WrittenSpan.ToArray());
        }
    }

    /// <summary>Blocks until the input ends. A failure goes through the channel to its reader.</summary>
    private void CopyLinesTo(ChannelWriter<string> channel, CancellationToken cancellation)
    {
        try
        {
            while (ReadLine() is { } line)
            {
                channel.WriteAsync(line, cancellation).AsTask().GetAwaiter().GetResult();
            }

            channel.Complete();
        }
        catch (Exception e)
        {
            channel.Complete(e);
        }
    }

    private string? ReadLine()
    {
        string? line = input.ReadLine();

        // The length rules out almost every line without counting its bytes.
        if (
            line is { Length: > MostLineBytes / MostUtf8BytesPerChar }
            && Encoding.UTF8.GetByteCount(line) >= MostLineBytes
        )
        {
            throw new MtcException(
                $"Line {input.LineNumber} of the input is over {MostLineBytes >> 20} MiB, the most that a job takes. "
                    + "Split it, or translate through a pipe."
            );
        }

        return line;
    }

    /// <summary>
    /// Fills <see cref="_batch"/> anew until it is full or a line is null, and returns its number of lines.
    /// </summary>
    private int FillBatch(Func<string?> nextLine)
    {
        _batch.ResetWrittenCount();
        int lines = 0;
        while (lines < MostLines && _batch.WrittenCount < EnoughBytes && nextLine() is { } line)
        {
            Span<byte> free = _batch.GetSpan((MostUtf8BytesPerChar * line.Length) + 1);
            int length = Encoding.UTF8.GetBytes(line, free);
            free[length] = (byte)'\n';
            _batch.Advance(length + 1);
            lines++;
        }

        return lines;
    }
}
