using System.Text;
using System.Text.Unicode;

namespace Cluster.Engine.Text;

/// <summary>
/// The one way in for text files and pipes. It inflates gzip, decodes, drops byte-order marks and composes accents.
/// A line ends at a line feed, less any carriage returns before it. Other control characters stay in their line,
/// except that input with no line feed at all (in its first megabyte) ends its lines at carriage returns.
/// </summary>
internal sealed class LineReader : IDisposable
{
    private const int BufferBytes = 1 << 16;
    private const int LineFeedSearchBytes = 1 << 20;
    private const int MaxLineBytes = 1 << 29;

    private readonly Stream _stream;
    private readonly Action<string> _note;
    private readonly bool _normalize;
    private LineEncoding _encoding;
    private GzipInput? _gzip;
    private byte[] _buffer = new byte[BufferBytes];
    private int _start;
    private int _end;
    private int _searched; // The bytes after _start that are known to hold no line end.
    private bool _begun;
    private bool _ended;
    private bool _returnsEndLines;
    private bool _mayBeUtf8;

    private LineReader(Stream stream, string name, LineEncoding encoding, Action<string> note, bool normalize)
    {
        _stream = stream;
        Name = name;
        _encoding = encoding;
        _note = note;
        _normalize = normalize;
    }

    public string Name { get; }

    /// <summary>The number of the line last read, counted from 1.</summary>
    public long LineNumber { get; private set; }

    /// <summary>Sees each line as it is read.</summary>
    public Action<string>? OnLine { get; set; }

    /// <summary>Whether <see cref="ReadLine"/> would return a line without waiting for input.</summary>
    public bool HasLine => _begun && (FindLineEnd() >= 0 || (_ended && !Unread.IsEmpty));

    private ReadOnlySpan<byte> Unread => _buffer.AsSpan(_start, _end - _start);

    /// <summary>Opens a file. <paramref name="encoding"/> applies unless the file has a byte-order mark or is plainly UTF-8.</summary>
    public static LineReader Open(string path, string? encoding, Action<string> note, bool normalize = true)
    {
        LineEncoding named = encoding is null ? LineEncoding.Utf8 : LineEncoding.Named(encoding);
        if (Directory.Exists(path))
        {
            throw new MtcException($"{path} is a folder. Name a text file.");
        }

        try
        {
            var stream = new FileStream(
                path,
                FileMode.Open,
                FileAccess.Read,
                FileShare.ReadWrite | FileShare.Delete,
                0,
                FileOptions.SequentialScan
            );
            return new LineReader(stream, path, named, note, normalize);
        }
        catch (Exception e) when (e is FileNotFoundException or DirectoryNotFoundException or ArgumentException)
        {
            throw new MtcException(
                $"{(path.Length == 0 ? "A file with an empty name" : path)} does not exist. Check the path.",
                e
            );
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            throw new MtcException($"Cannot read {path}: {e.Message} Check the path and its permissions.", e);
        }
    }

    /// <summary>Takes over a stream. Nothing is read until a line is asked for, and then no more than has arrived.</summary>
    public static LineReader Open(
        Stream stream,
        string name,
        string? encoding,
        Action<string> note,
        bool normalize = true
    ) => new(stream, name, encoding is null ? LineEncoding.Utf8 : LineEncoding.Named(encoding), note, normalize);

    public static List<string> ReadAll(string path, string? encoding, Action<string> note, bool normalize = true)
    {
        using LineReader reader = Open(path, encoding, note, normalize);
        List<string> lines = [];
        while (reader.ReadLine() is { } line)
        {
            lines.Add(line);
        }

        return lines;
    }

    /// <summary>The next line without its end, or null after the last.</summary>
    public string? ReadLine()
    {
        if (!_begun)
        {
            Begin();
        }

        int length;
        while ((length = FindLineEnd()) < 0)
        {
            if (
                LineNumber == 0
                && !_returnsEndLines
                && (_ended || Unread.Length > LineFeedSearchBytes)
                && _encoding.IndexOf(Unread, _encoding.CarriageReturn) >= 0
            )
            {
                _returnsEndLines = true;
                _searched = 0;
            }
            else if (!_ended)
            {
                Fill();
            }
            else
            {
                // What is left may be only the byte-order mark of an empty file.
                string last = Unread.IsEmpty ? "" : Take(Unread.Length, 0);
                return last.Length > 0 ? last : null;
            }
        }

        return Take(length, _encoding.Unit);
    }

    public void Dispose()
    {
        _gzip?.Dispose();
        _stream.Dispose();
    }

    private void Begin()
    {
        FillHead();
        if (Unread.StartsWith(GzipInput.Magic))
        {
            _gzip = new GzipInput(Unread.ToArray(), _stream);
            (_end, _ended) = (0, false);
            FillHead();
        }

        if (
            Unread
            is [0x50, 0x4B, 3, 4, ..]
                or [0xFD, 0x37, 0x7A, 0x58, ..]
                or [0x28, 0xB5, 0x2F, 0xFD, ..]
                or [0x42, 0x5A, 0x68, _, 0x31, 0x41, 0x59, 0x26, ..]
        )
        {
            throw new MtcException(
                $"{Name} is a zip, xz, zstd or bzip2 file. Unpack it, or give plain or gzipped text."
            );
        }

        if (LineEncoding.FromMark(Unread) is { } marked)
        {
            _encoding = marked;
        }
        else if (_encoding.Unit == 1 && LineEncoding.FromZeros(Unread) is { } wide)
        {
            _encoding = wide;
            _note($"{Name} has no byte-order mark but looks like {wide.Name}, and is read as that.");
        }
        else
        {
            // One {audience.Option("encoding")} serves all the files of a command, and often only one of them needs it.
            _mayBeUtf8 = _encoding != LineEncoding.Utf8 && _encoding.Unit == 1 && _stream.CanSeek;
        }

        _begun = true;
    }

    private void FillHead()
    {
        while (!_ended && _end < 4 && !Unread.Contains((byte)'\n'))
        {
            Fill();
        }
    }

    private int FindLineEnd()
    {
        ReadOnlySpan<byte> rest = Unread[_searched..];
        int at = _returnsEndLines ? _encoding.IndexOf(rest, _encoding.CarriageReturn) : -1;
        int feed = _encoding.IndexOf(
            at < 0 ? rest : rest[..Math.Min(rest.Length, at + (2 * _encoding.Unit))],
            _encoding.LineFeed
        );
        at = feed >= 0 ? feed : at;
        _searched += at >= 0 ? at : rest.Length & -_encoding.Unit;
        return at >= 0 ? _searched : -1;
    }

    private string Take(int length, int endLength)
    {
        if (_mayBeUtf8 && !Ascii.IsValid(Unread[..length]))
        {
            _mayBeUtf8 = false;
            if (Utf8.IsValid(_ended ? Unread : Unread[..Math.Max(length, Unread.LastIndexOf((byte)'\n'))]))
            {
                _note($"{Name} is valid UTF-8, and is read as that instead of {_encoding.Name}.");
                _encoding = LineEncoding.Utf8;
            }
        }

        ReadOnlySpan<byte> bytes = Unread[..length];
        (_start, _searched) = (_start + length + endLength, 0);
        LineNumber++;
        while (bytes.EndsWith(_encoding.CarriageReturn))
        {
            bytes = bytes[..^_encoding.Unit];
        }

        try
        {
            string line = _encoding.Decode(bytes);
            line = line.Contains('\uFEFF') ? line.Replace("\uFEFF", "", StringComparison.Ordinal) : line;
            line = _normalize ? Characters.Compose(line) : line;
            OnLine?.Invoke(line);
            return line;
        }
        catch (DecoderFallbackException e)
        {
            throw MtcException.At(Name, LineNumber, audience =>
                $"0x{Convert.ToHexString(e.BytesUnknown ?? [])} is not valid {_encoding.Name}. Mend the line, or name the file's encoding with {audience.Option("encoding")}, such as windows-1252 or gbk."
            );
        }
    }

    private void Fill()
    {
        if (_start > 0)
        {
            Unread.CopyTo(_buffer);
            (_start, _end) = (0, _end - _start);
        }
        else if (_end == _buffer.Length)
        {
            Array.Resize(
                ref _buffer,
                _end < MaxLineBytes
                    ? 2 * _end
                    : throw MtcException.At(
                        Name,
                        LineNumber + 1,
                        "the line is longer than 512 MB. Give text with one sentence or paragraph a line."
                    )
            );
        }

        try
        {
            int count = _gzip?.Read(_buffer.AsSpan(_end)) ?? _stream.Read(_buffer.AsSpan(_end));
            _end += count;
            _ended = count == 0;
        }
        catch (InvalidDataException)
        {
            throw MtcException.At(
                Name,
                LineNumber + 1,
                "the gzip data is damaged or cut short. Copy or download the file again."
            );
        }
    }
}
