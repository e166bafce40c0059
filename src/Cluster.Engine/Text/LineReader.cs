using System.Text;
using System.Text.Unicode;

namespace Cluster.Engine.Text;

/// <summary>
/// Reads the lines of every text file and pipe that mtc takes. It inflates gzip, decodes, drops byte-order marks and
/// composes accents. It never waits for more input than the line that was asked for, so a pipe can answer line by line.
/// <para>
/// A line ends at a line feed, and any carriage returns before that are dropped. Other control characters stay in their
/// line, so that the two sides of a corpus keep in step. Only input with no line feed in its first megabyte ends its
/// lines at carriage returns.
/// </para>
/// </summary>
internal sealed class LineReader : IDisposable
{
    private const int InitialBufferBytes = 1 << 16;
    private const int LineFeedSearchBytes = 1 << 20;
    private const int MaxLineBytes = 1 << 29;

    // This is enough for the longest byte-order mark.
    private const int HeadBytes = 4;

    private readonly Stream _stream;
    private readonly Action<string> _note;
    private readonly bool _normalize;
    private LineEncoding _encoding;
    private GzipInput? _gzip;

    // The bytes from _start to _end have been read from the stream, and not yet returned in a line.
    private byte[] _buffer = new byte[InitialBufferBytes];
    private int _start;
    private int _end;

    // How many bytes after _start are known to hold no line end.
    private int _searched;
    private bool _headInspected;
    private bool _streamEnded;
    private bool _carriageReturnsEndLines;

    // Whether the user named a legacy encoding, and the text has been ASCII so far and so could still be UTF-8.
    private bool _mayBeUtf8;

    private LineReader(Stream stream, string name, LineEncoding encoding, Action<string> note, bool normalize)
    {
        _stream = stream;
        Name = name;
        _encoding = encoding;
        _note = note;
        _normalize = normalize;
    }

    /// <summary>What messages call the input.</summary>
    public string Name { get; }

    /// <summary>The number of the line last read, counted from 1.</summary>
    public long LineNumber { get; private set; }

    /// <summary>Is called with each line as it is read.</summary>
    public Action<string>? OnLine { get; set; }

    /// <summary>Whether <see cref="ReadLine"/> would return a line without waiting for input.</summary>
    public bool HasLine => _headInspected && (FindLineEnd() >= 0 || (_streamEnded && !Unread.IsEmpty));

    private ReadOnlySpan<byte> Unread => _buffer.AsSpan(_start, _end - _start);

    /// <summary>Opens a file.</summary>
    /// <param name="path">The file's path.</param>
    /// <param name="encoding">
    /// Applies unless the file has a byte-order mark or is plainly Unicode. Null is UTF-8.
    /// </param>
    /// <param name="note">Is told when the file is read in another encoding than that.</param>
    /// <param name="normalize">Whether to compose accents.</param>
    public static LineReader Open(string path, string? encoding, Action<string> note, bool normalize = true)
    {
        LineEncoding named = NamedOrUtf8(encoding);
        return new LineReader(OpenFile(path), path, named, note, normalize);
    }

    /// <summary>Takes over a stream. Nothing is read from it until a line is asked for.</summary>
    public static LineReader Open(
        Stream stream,
        string name,
        string? encoding,
        Action<string> note,
        bool normalize = true
    ) => new(stream, name, NamedOrUtf8(encoding), note, normalize);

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
        if (!_headInspected)
        {
            InspectHead();
        }

        while (true)
        {
            int length = FindLineEnd();
            if (length >= 0)
            {
                return TakeLine(length, lineEndLength: _encoding.UnitBytes);
            }

            if (!_carriageReturnsEndLines && HasOnlyCarriageReturns())
            {
                _carriageReturnsEndLines = true;
                _searched = 0;
            }
            else if (_streamEnded)
            {
                return TakeUnendedLine();
            }
            else
            {
                Fill();
            }
        }
    }

    public void Dispose()
    {
        _gzip?.Dispose();
        _stream.Dispose();
    }

    private static LineEncoding NamedOrUtf8(string? encoding) =>
        encoding is null ? LineEncoding.Utf8 : LineEncoding.Named(encoding);

    private static FileStream OpenFile(string path)
    {
        if (Directory.Exists(path))
        {
            throw new MtcException($"{path} is a folder. Name a text file.");
        }

        try
        {
            const FileShare Sharing = FileShare.ReadWrite | FileShare.Delete;
            return new FileStream(
                path,
                FileMode.Open,
                FileAccess.Read,
                Sharing,
                bufferSize: 0,
                FileOptions.SequentialScan
            );
        }
        catch (Exception e) when (e is FileNotFoundException or DirectoryNotFoundException or ArgumentException)
        {
            string file = path.Length == 0 ? "A file with an empty name" : path;
            throw new MtcException($"{file} does not exist. Check the path.", e);
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            throw new MtcException($"Cannot read {path}: {e.Message} Check the path and its permissions.", e);
        }
    }

    private static bool IsUnsupportedArchive(ReadOnlySpan<byte> head)
    {
        bool isZip = head is [0x50, 0x4B, 3, 4, ..];
        bool isXz = head is [0xFD, 0x37, 0x7A, 0x58, ..];
        bool isZstd = head is [0x28, 0xB5, 0x2F, 0xFD, ..];
        bool isBzip2 = head is [0x42, 0x5A, 0x68, _, 0x31, 0x41, 0x59, 0x26, ..];
        return isZip || isXz || isZstd || isBzip2;
    }

    /// <summary>Finds from the first bytes whether the input is compressed, and how it is encoded.</summary>
    private void InspectHead()
    {
        FillHead();
        if (Unread.StartsWith(GzipInput.Magic))
        {
            _gzip = new GzipInput(Unread.ToArray(), _stream);
            _end = 0;
            _streamEnded = false;
            FillHead();
        }

        if (IsUnsupportedArchive(Unread))
        {
            throw new MtcException(
                $"{Name} is a zip, xz, zstd or bzip2 file. Unpack it, or give plain or gzipped text."
            );
        }

        if (LineEncoding.FromMark(Unread) is { } marked)
        {
            _encoding = marked;
        }
        else if (_encoding.UnitBytes == 1 && LineEncoding.FromZeros(Unread) is { } wide)
        {
            _encoding = wide;
            _note($"{Name} has no byte-order mark but looks like {wide.Name}, and is read as that.");
        }
        else
        {
            // The user names one encoding for all the files of a command, and often only one of them needs it.
            _mayBeUtf8 = _encoding != LineEncoding.Utf8 && _encoding.UnitBytes == 1 && _stream.CanSeek;
        }

        _headInspected = true;
    }

    // A first line that is shorter than the head must not make a pipe wait for more.
    private void FillHead()
    {
        while (!_streamEnded && _end < HeadBytes && !Unread.Contains((byte)'\n'))
        {
            Fill();
        }
    }

    /// <summary>
    /// Whether the search for the first line feed has failed for good, and a carriage return was seen.
    /// </summary>
    private bool HasOnlyCarriageReturns()
    {
        bool searchedEnough = _streamEnded || Unread.Length > LineFeedSearchBytes;
        return LineNumber == 0 && searchedEnough && _encoding.IndexOf(Unread, _encoding.CarriageReturn) >= 0;
    }

    /// <summary>
    /// The offset in the unread bytes of the code unit that ends the line, or -1 if none has arrived.
    /// </summary>
    private int FindLineEnd()
    {
        ReadOnlySpan<byte> unsearched = Unread[_searched..];
        int lineEnd = IndexOfLineEnd(unsearched);
        if (lineEnd < 0)
        {
            // A code unit that has arrived only in part is searched again.
            int partialUnitBytes = unsearched.Length % _encoding.UnitBytes;
            _searched += unsearched.Length - partialUnitBytes;
            return -1;
        }

        _searched += lineEnd;
        return _searched;
    }

    private int IndexOfLineEnd(ReadOnlySpan<byte> bytes)
    {
        int carriageReturn = _carriageReturnsEndLines ? _encoding.IndexOf(bytes, _encoding.CarriageReturn) : -1;
        if (carriageReturn < 0)
        {
            return _encoding.IndexOf(bytes, _encoding.LineFeed);
        }

        // A line feed still ends the line if it comes before the carriage return or straight after it.
        int searchEnd = Math.Min(bytes.Length, carriageReturn + (2 * _encoding.UnitBytes));
        int lineFeed = _encoding.IndexOf(bytes[..searchEnd], _encoding.LineFeed);
        return lineFeed >= 0 ? lineFeed : carriageReturn;
    }

    /// <summary>What follows the last line end, or null if that is nothing or only a byte-order mark.</summary>
    private string? TakeUnendedLine()
    {
        if (Unread.IsEmpty)
        {
            return null;
        }

        string line = TakeLine(Unread.Length, lineEndLength: 0);
        return line.Length > 0 ? line : null;
    }

    private string TakeLine(int length, int lineEndLength)
    {
        ReadOnlySpan<byte> bytes = Unread[..length];
        if (_mayBeUtf8 && !Ascii.IsValid(bytes))
        {
            DecideOnUtf8(length);
        }

        _start += length + lineEndLength;
        _searched = 0;
        LineNumber++;
        while (bytes.EndsWith(_encoding.CarriageReturn))
        {
            bytes = bytes[..^_encoding.UnitBytes];
        }

        string line = Decode(bytes);

        // Files that were joined end to end have byte-order marks in the middle too.
        if (line.Contains(Characters.ByteOrderMark))
        {
            line = line.Replace($"{Characters.ByteOrderMark}", "", StringComparison.Ordinal);
        }

        if (_normalize)
        {
            line = Characters.Compose(line);
        }

        OnLine?.Invoke(line);
        return line;
    }

    /// <summary>
    /// At the first line that is not ASCII, changes to UTF-8 if all the whole lines in the buffer are valid in it. Text
    /// in a legacy encoding hardly ever is.
    /// </summary>
    private void DecideOnUtf8(int lineLength)
    {
        _mayBeUtf8 = false;
        int wholeLines = _streamEnded ? Unread.Length : Math.Max(lineLength, Unread.LastIndexOf((byte)'\n'));
        if (Utf8.IsValid(Unread[..wholeLines]))
        {
            _note($"{Name} is valid UTF-8, and is read as that instead of {_encoding.Name}.");
            _encoding = LineEncoding.Utf8;
        }
    }

    private string Decode(ReadOnlySpan<byte> bytes)
    {
        try
        {
            return _encoding.Decode(bytes);
        }
        catch (DecoderFallbackException e)
        {
            string problem = $"0x{Convert.ToHexString(e.BytesUnknown ?? [])} is not valid {_encoding.Name}.";
            throw MtcException.At(Name, LineNumber, audience =>
                $"{problem} Mend the line, or name the file's encoding with {audience.Option("encoding")}, "
                + "such as windows-1252 or gbk."
            );
        }
    }

    /// <summary>Reads once from the stream, which may give fewer bytes than there is room for.</summary>
    private void Fill()
    {
        MakeRoom();
        try
        {
            Span<byte> room = _buffer.AsSpan(_end);
            int count = _gzip is null ? _stream.Read(room) : _gzip.Read(room);
            _end += count;
            _streamEnded = count == 0;
        }
        catch (InvalidDataException)
        {
            throw ErrorInNextLine("the gzip data is damaged or cut short. Copy or download the file again.");
        }
    }

    private void MakeRoom()
    {
        if (_start > 0)
        {
            Unread.CopyTo(_buffer);
            _end -= _start;
            _start = 0;
        }
        else if (_end == _buffer.Length)
        {
            if (_end >= MaxLineBytes)
            {
                throw ErrorInNextLine(
                    "the line is longer than 512 MB. Give text with one sentence or paragraph a line."
                );
            }

            Array.Resize(ref _buffer, 2 * _end);
        }
    }

    private MtcException ErrorInNextLine(string problem) => MtcException.At(Name, LineNumber + 1, problem);
}
