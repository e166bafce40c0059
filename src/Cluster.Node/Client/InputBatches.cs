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

/// <summary>Cuts input into requests of several tasks each, so that one client can keep many workers busy.</summary>
internal sealed class InputBatches(LineReader input) : IDisposable
{
    private const int MostLines = 32 * Limits.TaskLines;
    private const int EnoughBytes = 1 << 20;

    private readonly ArrayBufferWriter<byte> _batch = new();
    private FileStream? _spool;

    /// <summary>The number of lines, once <see cref="Spool"/> has read them.</summary>
    public long Lines { get; private set; }

    public void Dispose() => _spool?.Dispose();

    /// <summary>Reads all the input into a file in <paramref name="folder"/>, and returns its hash.</summary>
    public string Spool(string folder, CancellationToken cancellation)
    {
        _spool = Scratch.Nameless(folder);
        using var writer = new BinaryWriter(_spool, Encoding.UTF8, leaveOpen: true);
        var hash = new XxHash128();
        for (int lines; (lines = Take(ReadLine)) > 0; Lines += lines)
        {
            cancellation.ThrowIfCancellationRequested();
            hash.Append(_batch.WrittenSpan);
            writer.Write(lines);
            writer.Write(_batch.WrittenCount);
            writer.Write(_batch.WrittenSpan);
        }

        return Convert.ToHexStringLower(hash.GetCurrentHash());
    }

    public async IAsyncEnumerable<InputBatch> Spooled([EnumeratorCancellation] CancellationToken cancellation)
    {
        _spool!.Position = 0;
        using var reader = new BinaryReader(_spool, Encoding.UTF8, leaveOpen: true);
        while (_spool.Position < _spool.Length)
        {
            var batch = new InputBatch(reader.ReadInt32(), new byte[reader.ReadInt32()]);
            await _spool.ReadExactlyAsync(batch.Data, cancellation);
            yield return batch;
        }
    }

    /// <summary>Gives whatever lines have arrived, without waiting for a full batch.</summary>
    public async IAsyncEnumerable<InputBatch> AsTheyArrive([EnumeratorCancellation] CancellationToken cancellation)
    {
        var lines = Channel.CreateBounded<string>(Limits.TaskLines);
        void Pump()
        {
            try
            {
                while (ReadLine() is { } line)
                {
                    lines.Writer.WriteAsync(line, cancellation).AsTask().GetAwaiter().GetResult();
                }

                lines.Writer.Complete();
            }
            catch (Exception e)
            {
                lines.Writer.Complete(e);
            }
        }

        // Reading a pipe cannot be cancelled, so it must not keep the process alive.
        new Thread(Pump) { IsBackground = true }.Start();
        while (await lines.Reader.WaitToReadAsync(cancellation))
        {
            yield return new InputBatch(
                Take(() => lines.Reader.TryRead(out string? line) ? line : null),
                _batch.WrittenSpan.ToArray()
            );
        }
    }

    private string? ReadLine()
    {
        const int MostBytes = Limits.BatchBytes - EnoughBytes;
        string? line = input.ReadLine();
        return line is { Length: > MostBytes / 3 } && Encoding.UTF8.GetByteCount(line) >= MostBytes
            ? throw new MtcException(
                $"Line {input.LineNumber} of the input is over {MostBytes >> 20} MiB, the most that a job takes. Split it, or translate through a pipe."
            )
            : line;
    }

    /// <summary>Fills <see cref="_batch"/> anew, and returns the number of its lines.</summary>
    private int Take(Func<string?> next)
    {
        _batch.ResetWrittenCount();
        int lines = 0;
        for (; lines < MostLines && _batch.WrittenCount < EnoughBytes && next() is { } line; lines++)
        {
            Span<byte> free = _batch.GetSpan((3 * line.Length) + 1);
            int length = Encoding.UTF8.GetBytes(line, free);
            free[length] = (byte)'\n';
            _batch.Advance(length + 1);
        }

        return lines;
    }
}
