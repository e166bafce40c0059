using System.IO.Compression;
using System.Text;
using Cluster.Engine.Text;

namespace Cluster.Engine.Tests.Text;

public sealed class LineReaderTests
{
    private const string Clean = "café\n\n上 😀\nlast\n";

    private readonly List<string> _notes = [];

    [Theory]
    [InlineData("café\r\n\r\n上 😀\r\nlast\r\n")]
    [InlineData("café\r\r上 😀\rlast\r")]
    [InlineData("café\n\n上 😀\nlast")]
    [InlineData("cafe\u0301\n\uFEFF\n\uFEFF上 😀\nlast\n\uFEFF")]
    public void EveryWayOfSavingGivesTheSameLines(string text)
    {
        foreach (
            Encoding encoding in new[]
            {
                Encoding.UTF8,
                Encoding.Unicode,
                Encoding.BigEndianUnicode,
                Encoding.UTF32,
                new UTF32Encoding(true, true),
            }
        )
        {
            byte[] bytes = encoding.GetBytes("\uFEFF" + text);
            foreach (int step in new[] { 1, 3, 1 << 16 })
            {
                Assert.Equal(Clean.Split('\n')[..^1], Read(new Pipe(bytes.Chunk(step))));
                Assert.Equal(Clean.Split('\n')[..^1], Read(new Pipe(Gzip(bytes).Chunk(step))));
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
        string message = Assert.Throws<MtcException>(() => Read(western)).Message;
        Assert.StartsWith("input, line 2: 0xE9", message);
        Assert.Contains("--encoding", message);
        Assert.Equal(["ok", "café €"], Read(western, "windows-1252"));
        Assert.Equal(["ok", "café €"], Read(western, "cp1252"));
        Assert.Equal(["你好"], Read([0xC4, 0xE3, 0xBA, 0xC3, 0x0A], "gbk"));
        Assert.Contains("line 1", Assert.Throws<MtcException>(() => Read([0xC4, 0x0A], "gbk")).Message);
        Assert.Contains("'klingon'", Assert.Throws<MtcException>(() => Read(western, "klingon")).Message);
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
        byte[] first = Gzip("one\ntwo\n"u8.ToArray()),
            both = [.. first, .. Gzip("three\n"u8.ToArray())];
        Assert.Equal(["one", "two", "three"], Read(both));
        Assert.Equal(["one", "two", "three"], Read(new Pipe(both.Chunk(1))));
        foreach (int length in Enumerable.Range(2, both.Length - 2).Where(length => length != first.Length))
        {
            Assert.Contains("cut short", Assert.Throws<MtcException>(() => Read(both[..length])).Message);
        }

        foreach (int at in new[] { 12, first.Length - 6, first.Length })
        {
            byte[] damaged = [.. both];
            damaged[at] ^= 1;
            Assert.Contains("damaged", Assert.Throws<MtcException>(() => Read(damaged)).Message);
        }
    }

    [Fact]
    public void APipeIsNotReadPastTheLineThatWasAskedFor()
    {
        var pipe = new Pipe(["\n"u8.ToArray(), "a\nb\nc"u8.ToArray(), "d\n"u8.ToArray()]);
        using var reader = LineReader.Open(pipe, "input", null, _notes.Add);
        Assert.Equal((false, 0), (reader.HasLine, pipe.Reads));
        Assert.Equal(("", false, 1), (reader.ReadLine(), reader.HasLine, pipe.Reads));
        Assert.Equal(("a", true, 2), (reader.ReadLine(), reader.HasLine, pipe.Reads));
        Assert.Equal(("b", false, 2), (reader.ReadLine(), reader.HasLine, pipe.Reads));
        Assert.Equal(("cd", 4L), (reader.ReadLine(), reader.LineNumber));
        Assert.Null(reader.ReadLine());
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
        Assert.Contains("Unpack", Assert.Throws<MtcException>(() => Read([0x50, 0x4B, 3, 4, 0])).Message);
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

    private List<string> Read(byte[] bytes, string? encoding = null) => Read(new MemoryStream(bytes), encoding);

    private List<string> Read(Stream stream, string? encoding = null)
    {
        using var reader = LineReader.Open(stream, "input", encoding, _notes.Add);
        return
        [
            .. Enumerable
                .Range(0, int.MaxValue)
                .Select(_ => reader.ReadLine())
                .TakeWhile(line => line is not null)
                .OfType<string>(),
        ];
    }

    /// <summary>Gives one chunk to each read.</summary>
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
