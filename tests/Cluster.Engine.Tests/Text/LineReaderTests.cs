using System.IO.Compression;
using System.Text;
using Cluster.Engine.Text;

namespace Cluster.Engine.Tests.Text;

/// <summary>Reading lines from files and pipes, however they are encoded, ended or compressed.</summary>
public sealed class LineReaderTests
{
    private readonly List<string> _notes = [];

    [Theory]
    [InlineData("café\r\n\r\n上 😀\r\nlast\r\n")]
    [InlineData("café\r\r上 😀\rlast\r")]
    [InlineData("café\n\n上 😀\nlast")]
    [InlineData("cafe\u0301\n\uFEFF\n\uFEFF上 😀\nlast\n\uFEFF")]
    public void EveryWayOfSavingGivesTheSameLines(string text)
    {
        string[] lines = ["café", "", "上 😀", "last"];
        var bigEndianUtf32 = new UTF32Encoding(bigEndian: true, byteOrderMark: true);
        Encoding[] encodings =
        [
            Encoding.UTF8,
            Encoding.Unicode,
            Encoding.BigEndianUnicode,
            Encoding.UTF32,
            bigEndianUtf32,
        ];
        foreach (Encoding encoding in encodings)
        {
            byte[] bytes = encoding.GetBytes("\uFEFF" + text);
            foreach (int bytesPerRead in new[] { 1, 3, 1 << 16 })
            {
                Assert.Equal(lines, Read(new Pipe(bytes.Chunk(bytesPerRead))));
                Assert.Equal(lines, Read(new Pipe(Gzip(bytes).Chunk(bytesPerRead))));
            }
        }

        Assert.Empty(_notes);
    }

    [Fact]
    public void OddControlCharactersStayInTheirLine() =>
        Assert.Equal(
            ["a\rb\u2028c\u2029d\u0085e\0f\0g", "h"],
            Read("a\rb\u2028c\u2029d\u0085e\0f\0g\nh\n"u8.ToArray())
        );

    [Fact]
    public void ALargeFileWithOnlyCarriageReturnsIsReadAsLines() =>
        Assert.Equal(
            Enumerable.Repeat("one line", 200_000),
            Read(Encoding.UTF8.GetBytes(string.Concat(Enumerable.Repeat("one line\r", 200_000))))
        );

    [Theory]
    [InlineData("utf-16", "Привет\nмир\n")]
    [InlineData("utf-16be", "你好\n世界\n")]
    [InlineData("utf-32", "one\ntwo\n")]
    [InlineData("utf-16", "one line with no end")]
    public void WideTextWithoutAMarkIsReadWithANote(string encoding, string text)
    {
        Assert.Equal(text.TrimEnd().Split('\n'), Read(Encoding.GetEncoding(encoding).GetBytes(text)));
        Assert.Contains(encoding.ToUpperInvariant(), Assert.Single(_notes));
    }

    [Fact]
    public void ALegacyEncodingMustBeNamed()
    {
        byte[] western = [.. "ok\ncaf"u8, 0xE9, (byte)' ', 0x80, (byte)'\n'];
        string message = ErrorOf(western);
        Assert.StartsWith("input, line 2: 0xE9", message);
        Assert.Contains("--encoding", message);
        Assert.Equal(["ok", "café €"], Read(western, "windows-1252"));
        Assert.Equal(["ok", "café €"], Read(western, "cp1252"));
        Assert.Equal(["你好"], Read([0xC4, 0xE3, 0xBA, 0xC3, 0x0A], "gbk"));
        Assert.Contains("line 1", ErrorOf([0xC4, 0x0A], "gbk"));
        Assert.Contains("'klingon'", ErrorOf(western, "klingon"));
    }

    [Fact]
    public void AUtf8FileIsNotGarbledByAnEncodingMeantForAnother()
    {
        Assert.Equal(["ok", "café"], Read("ok\ncafé\n"u8.ToArray(), "windows-1252"));
        Assert.Contains("valid UTF-8", Assert.Single(_notes));
    }

    [Fact]
    public void GzipIsWholeOnlyAtTheEndOfAMember()
    {
        byte[] first = Gzip("one\ntwo\n"u8.ToArray());
        byte[] both = [.. first, .. Gzip("three\n"u8.ToArray())];
        Assert.Equal(["one", "two", "three"], Read(both));
        Assert.Equal(["one", "two", "three"], Read(new Pipe(both.Chunk(1))));
        foreach (int length in Enumerable.Range(2, both.Length - 2).Where(length => length != first.Length))
        {
            Assert.Contains("cut short", ErrorOf(both[..length]));
        }

        // A bit is flipped in the first member's data, in its checksum, and in the second member's magic number.
        foreach (int at in new[] { 12, first.Length - 6, first.Length })
        {
            byte[] damaged = [.. both];
            damaged[at] ^= 1;
            Assert.Contains("damaged", ErrorOf(damaged));
        }
    }

    [Fact]
    public void APipeIsNotReadPastTheLineThatWasAskedFor()
    {
        var pipe = new Pipe(["\n"u8.ToArray(), "a\nb\nc"u8.ToArray(), "d\n"u8.ToArray()]);
        using var reader = LineReader.Open(pipe, "input", null, _notes.Add);
        Assert.False(reader.HasLine);
        Assert.Equal(0, pipe.Reads);

        AssertNextLine("", hasAnother: false, reads: 1);
        AssertNextLine("a", hasAnother: true, reads: 2);
        AssertNextLine("b", hasAnother: false, reads: 2);
        Assert.Equal("cd", reader.ReadLine());
        Assert.Equal(4, reader.LineNumber);
        Assert.Null(reader.ReadLine());

        void AssertNextLine(string line, bool hasAnother, int reads)
        {
            Assert.Equal(line, reader.ReadLine());
            Assert.Equal(hasAnother, reader.HasLine);
            Assert.Equal(reads, pipe.Reads);
        }
    }

    [Fact]
    public void AWrongPathIsNamed()
    {
        using var folder = new TempFolder();
        Assert.Equal(
            $"{folder["no"]} does not exist. Check the path.",
            Assert.Throws<MtcException>(() => LineReader.ReadAll(folder["no"], null, _notes.Add)).Message
        );
        Assert.Contains(
            "is a folder",
            Assert.Throws<MtcException>(() => LineReader.ReadAll(folder.Root, null, _notes.Add)).Message
        );
        Assert.Contains("Unpack", ErrorOf([0x50, 0x4B, 3, 4, 0]));
        Assert.Equal(
            ["e\u0301"],
            LineReader.ReadAll(folder.Write("nfd", "e\u0301"), null, _notes.Add, normalize: false)
        );
    }

    private static byte[] Gzip(byte[] bytes)
    {
        var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Optimal))
        {
            gzip.Write(bytes);
        }

        return packed.ToArray();
    }

    private string ErrorOf(byte[] bytes, string? encoding = null) =>
        Assert.Throws<MtcException>(() => Read(bytes, encoding)).Message;

    private List<string> Read(byte[] bytes, string? encoding = null) => Read(new MemoryStream(bytes), encoding);

    private List<string> Read(Stream stream, string? encoding = null)
    {
        using var reader = LineReader.Open(stream, "input", encoding, _notes.Add);
        List<string> lines = [];
        while (reader.ReadLine() is { } line)
        {
            lines.Add(line);
        }

        return lines;
    }

    /// <summary>A stream that gives one chunk to each read, as a pipe gives what has arrived.</summary>
    private sealed class Pipe(IEnumerable<byte[]> chunks) : MemoryStream
    {
        private readonly Queue<byte[]> _chunks = new(chunks);

        public int Reads { get; private set; }

        public override bool CanSeek => false;

        public override int Read(byte[] buffer, int offset, int count)
        {
            Reads++;
            byte[] chunk = _chunks.TryDequeue(out byte[]? next) ? next : [];
            chunk.CopyTo(buffer, offset);
            return chunk.Length;
        }
    }
}
