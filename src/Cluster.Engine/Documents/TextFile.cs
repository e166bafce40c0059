using System.Text;
using System.Text.RegularExpressions;
using Cluster.Engine.Text;

namespace Cluster.Engine.Documents;

/// <summary>A whole file as text, with what it takes to write it back in the same way.</summary>
internal sealed partial record TextFile(string Name, string Text, Encoding Encoding, byte[] Mark)
{
    /// <summary>The most that a file, or all that an archive unpacks to, may have.</summary>
    public const int MostBytes = 512 << 20;

    public const int MostDepth = 200;

    public string NewLine => Text.Contains("\r\n", StringComparison.Ordinal) ? "\r\n" : "\n";

    /// <summary>Reads a file's bytes, and unpacks them if they are gzipped.</summary>
    public static byte[] Load(string path)
    {
        using FileStream file = File.Exists(path)
            ? File.OpenRead(path)
            : throw new MtcException($"There is no file {path}. Check the path.");
        byte[] head = new byte[2];
        using var gzip =
            file.ReadAtLeast(head, 2, throwOnEndOfStream: false) == 2 && head.AsSpan().SequenceEqual(GzipInput.Magic)
                ? new GzipInput(head, file)
                : null;
        file.Position = gzip is null ? 0 : file.Position;
        using var bytes = new MemoryStream();
        byte[] buffer = new byte[1 << 16];
        try
        {
            for (int read; (read = gzip?.Read(buffer) ?? file.Read(buffer)) > 0; )
            {
                bytes.Write(
                    buffer,
                    0,
                    bytes.Length + read <= Math.Min(MostBytes, MostUnpacked(file.Length)) ? read : throw TooLarge(path)
                );
            }
        }
        catch (InvalidDataException e)
        {
            throw new MtcException($"{path} is a damaged gzip file. Copy it again.", e);
        }

        return bytes.ToArray();
    }

    /// <summary>Real text packs to no less than a hundredth of its size.</summary>
    public static long MostUnpacked(long packed) => (16 << 20) + (100 * packed);

    public static MtcException TooLarge(string name) =>
        new(
            $"{name} has over {MostBytes >> 20} MiB, or unpacks to over a hundred times its size. Split it, or unpack it yourself if you trust it."
        );

    /// <summary>A byte-order mark decides, then the user, then what the file declares. Otherwise it must be UTF-8.</summary>
    public static TextFile Decode(string name, byte[] bytes, string? encoding)
    {
        LineEncoding? marked = LineEncoding.FromMark(bytes);
        ReadOnlySpan<byte> head = bytes.AsSpan(0, Math.Min(bytes.Length, 4096));
        LineEncoding chosen = marked
            ?? (encoding is null ? null : LineEncoding.Named(encoding))
            ?? LineEncoding.FromZeros(head)
            ?? Declared(name, head)
            ?? LineEncoding.Utf8;
        int mark = marked?.Encoding.GetByteCount("\uFEFF") ?? 0;
        try
        {
            return new TextFile(name, chosen.Decode(bytes.AsSpan(mark)), chosen.Encoding, bytes[..mark]);
        }
        catch (DecoderFallbackException e)
        {
            throw MtcException.At(
                name,
                1 + bytes.AsSpan(0, Math.Clamp(mark + e.Index, 0, bytes.Length)).Count((byte)'\n'),
                audience =>
                    $"This is not valid {chosen.Name}. Name the file's encoding with {audience.Option("encoding")}, such as windows-1252 or gbk."
            );
        }
    }

    public MtcException Error(int offset, string problem) =>
        MtcException.At(Name, 1 + Text.AsSpan(0, Math.Min(offset, Text.Length)).Count('\n'), problem);

    public MtcException TooDeep(int offset) => Error(offset, $"This is nested more than {MostDepth} deep. Flatten it.");

    /// <summary>Where each line starts, where its text ends, and where the next starts.</summary>
    public IEnumerable<(int Start, int End, int Next)> Lines()
    {
        for (int start = 0, next; start < Text.Length; start = next)
        {
            int end = Text.AsSpan(start).IndexOfAny('\r', '\n') is >= 0 and int found ? start + found : Text.Length;
            yield return (
                start,
                end,
                next = Math.Min(Text.Length, end + (Text.AsSpan(end).StartsWith("\r\n") ? 2 : 1))
            );
        }
    }

    /// <summary>Where the file's encoding lacks a character, markup gets a character reference, and any other file becomes UTF-8.</summary>
    public byte[] Encode(string text, bool isMarkup)
    {
        bool Fits(string piece) =>
            Encoding.WebName.StartsWith("utf", StringComparison.Ordinal)
            || Lenient.GetString(Lenient.GetBytes(piece)) == piece;
        return Fits(text) ? [.. Mark, .. Lenient.GetBytes(text)]
            : isMarkup
                ? Lenient.GetBytes(
                    string.Concat(
                        text.EnumerateRunes()
                            .Select(c => c.IsAscii || Fits(c.ToString()) ? c.ToString() : $"&#{c.Value};")
                    )
                )
            : Encoding.UTF8.GetBytes(PoCharset().Replace(text, "${1}UTF-8", 1));
    }

    private Encoding Lenient =>
        CodePagesEncodingProvider.Instance.GetEncoding(Encoding.CodePage) ?? Encoding.GetEncoding(Encoding.CodePage);

    private static LineEncoding? Declared(string file, ReadOnlySpan<byte> head)
    {
        string name = Declaration().Match(Encoding.Latin1.GetString(head)).Groups["name"].Value;
        try
        {
            // A file that could be read this far is not UTF-16, whatever it says.
            return name is "" or "CHARSET" || name.StartsWith("utf", StringComparison.OrdinalIgnoreCase)
                ? null
                : LineEncoding.Named(name);
        }
        catch (MtcException e)
        {
            throw new MtcException($"{file} declares its encoding. {e.Message}", e);
        }
    }

    [GeneratedRegex(
        @"^<\?xml[^>]*encoding=[""'](?<name>[\w-]+)|<meta[^>]*charset=[""']?(?<name>[\w-]+)|""Content-Type: text/plain; charset=(?<name>[\w-]+)",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Declaration();

    [GeneratedRegex(@"(""Content-Type: text/plain; charset=)[\w-]+")]
    private static partial Regex PoCharset();
}
