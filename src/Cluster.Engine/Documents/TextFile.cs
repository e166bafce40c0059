using System.Text;
using System.Text.RegularExpressions;
using Cluster.Engine.Text;

namespace Cluster.Engine.Documents;

/// <summary>A whole file as text, with what it takes to write it back in the same encoding.</summary>
/// <param name="Name">The file's name or path, for messages.</param>
/// <param name="Text">Its content, without a byte-order mark.</param>
/// <param name="Encoding">The encoding in which it was read.</param>
/// <param name="ByteOrderMark">The mark that it started with, which is empty if it had none.</param>
internal sealed partial record TextFile(string Name, string Text, Encoding Encoding, byte[] ByteOrderMark)
{
    /// <summary>The most that a file, or all that an archive unpacks to, may have.</summary>
    public const int MaxBytes = 512 << 20;

    /// <summary>How deeply a document may nest, so that a recursive reader cannot overflow the stack.</summary>
    public const int MaxDepth = 200;

    // Real text packs to no less than a hundredth of its size, and a small file is allowed more than that.
    private const int MaxCompressionRatio = 100;
    private const int AlwaysAllowedBytes = 16 << 20;

    // How much of the start of a file is searched for signs of its encoding.
    private const int HeadBytes = 4096;
    private const int BufferBytes = 1 << 16;

    /// <summary>The line end for lines that are added to the file.</summary>
    public string NewLine => Text.Contains("\r\n", StringComparison.Ordinal) ? "\r\n" : "\n";

    /// <summary>The file's encoding, in a form that writes a substitute for a character that it lacks.</summary>
    private Encoding LenientEncoding =>
        CodePagesEncodingProvider.Instance.GetEncoding(Encoding.CodePage) ?? Encoding.GetEncoding(Encoding.CodePage);

    /// <summary>Loads a file and decodes it.</summary>
    public static TextFile Read(string path, string? encoding) => Decode(path, Load(path), encoding);

    /// <summary>Reads a file's bytes, and unpacks them if they are gzipped.</summary>
    public static byte[] Load(string path)
    {
        if (!File.Exists(path))
        {
            throw new MtcException($"There is no file {path}. Check the path.");
        }

        using FileStream file = File.OpenRead(path);
        using GzipInput? gzip = OpenIfGzipped(file);
        using var content = new MemoryStream();
        byte[] buffer = new byte[BufferBytes];
        try
        {
            while (true)
            {
                int count = gzip is null ? file.Read(buffer) : gzip.Read(buffer);
                if (count == 0)
                {
                    return content.ToArray();
                }

                if (content.Length + count > Math.Min(MaxBytes, MaxUnpackedBytes(file.Length)))
                {
                    throw TooLarge(path);
                }

                content.Write(buffer, 0, count);
            }
        }
        catch (InvalidDataException e)
        {
            throw new MtcException($"{path} is a damaged gzip file. Copy it again.", e);
        }
    }

    /// <summary>The most that an archive of this size may unpack to. More than that is taken for a zip bomb.</summary>
    public static long MaxUnpackedBytes(long packedBytes) => AlwaysAllowedBytes + (MaxCompressionRatio * packedBytes);

    public static MtcException TooLarge(string name) =>
        new(
            $"{name} has over {MaxBytes >> 20} MiB, or unpacks to over a hundred times its size. "
                + "Split it, or unpack it yourself if you trust it."
        );

    /// <summary>
    /// Decodes a file by the first of these that it has: a byte-order mark, an encoding that the user named, the zero
    /// bytes of UTF-16 or UTF-32, or a declaration in its text. With none of them, it must be UTF-8.
    /// </summary>
    public static TextFile Decode(string name, byte[] bytes, string? encoding)
    {
        LineEncoding? marked = LineEncoding.FromMark(bytes);
        LineEncoding chosen = marked ?? ChooseUnmarkedEncoding(name, bytes, encoding);
        int markLength = marked?.Encoding.GetByteCount("\uFEFF") ?? 0;
        try
        {
            return new TextFile(name, chosen.Decode(bytes.AsSpan(markLength)), chosen.Encoding, bytes[..markLength]);
        }
        catch (DecoderFallbackException e)
        {
            int badByte = Math.Clamp(markLength + e.Index, 0, bytes.Length);
            int line = 1 + bytes.AsSpan(0, badByte).Count((byte)'\n');
            throw MtcException.At(name, line, audience =>
                $"This is not valid {chosen.Name}. "
                + $"Name the file's encoding with {audience.Option("encoding")}, such as windows-1252 or gbk."
            );
        }
    }

    /// <summary>An error that names the file, and the line of an offset in its text.</summary>
    public MtcException Error(int offset, string problem)
    {
        int line = 1 + Text.AsSpan(0, Math.Min(offset, Text.Length)).Count('\n');
        return MtcException.At(Name, line, problem);
    }

    public MtcException TooDeep(int offset) => Error(offset, $"This is nested more than {MaxDepth} deep. Flatten it.");

    /// <summary>Where each line lies, without its line end.</summary>
    public IEnumerable<TextRange> Lines()
    {
        int start = 0;
        while (start < Text.Length)
        {
            int length = Text.AsSpan(start).IndexOfAny('\r', '\n');
            int end = length < 0 ? Text.Length : start + length;
            yield return new TextRange(start, end);

            int lineEndLength = Text.AsSpan(end).StartsWith("\r\n") ? 2 : 1;
            start = end + lineEndLength;
        }
    }

    /// <summary>
    /// Encodes new text as the file was encoded. If that encoding lacks a character, HTML and XML get a character
    /// reference for it, and any other file is written in UTF-8.
    /// </summary>
    public byte[] Encode(string text, bool isMarkup)
    {
        if (CanEncode(text))
        {
            return [.. ByteOrderMark, .. LenientEncoding.GetBytes(text)];
        }

        if (isMarkup)
        {
            return LenientEncoding.GetBytes(string.Concat(text.EnumerateRunes().Select(CharacterOrReference)));
        }

        // A PO file declares its encoding, and the declaration must stay true.
        string redeclared = PoCharset().Replace(text, "${1}UTF-8", count: 1);
        return Encoding.UTF8.GetBytes(redeclared);
    }

    /// <summary>Starts to inflate a gzipped file. Any other file gives null, and is left at its start.</summary>
    private static GzipInput? OpenIfGzipped(FileStream file)
    {
        byte[] head = new byte[GzipInput.Magic.Length];
        int count = file.ReadAtLeast(head, head.Length, throwOnEndOfStream: false);
        if (head.AsSpan(0, count).SequenceEqual(GzipInput.Magic))
        {
            return new GzipInput(head, file);
        }

        file.Position = 0;
        return null;
    }

    private static LineEncoding ChooseUnmarkedEncoding(string fileName, byte[] bytes, string? namedByUser)
    {
        if (namedByUser is not null)
        {
            return LineEncoding.Named(namedByUser);
        }

        ReadOnlySpan<byte> head = bytes.AsSpan(0, Math.Min(bytes.Length, HeadBytes));
        return LineEncoding.FromZeros(head) ?? DeclaredEncoding(fileName, head) ?? LineEncoding.Utf8;
    }

    private static LineEncoding? DeclaredEncoding(string fileName, ReadOnlySpan<byte> head)
    {
        string declared = EncodingDeclaration().Match(Encoding.Latin1.GetString(head)).Groups["name"].Value;

        // A PO template says CHARSET until someone fills it in. A file whose declaration can be read byte by byte is
        // not UTF-16, whatever it says.
        if (declared is "" or "CHARSET" || declared.StartsWith("utf", StringComparison.OrdinalIgnoreCase))
        {
            return null;
        }

        try
        {
            return LineEncoding.Named(declared);
        }
        catch (MtcException e)
        {
            throw new MtcException(audience => $"{fileName} declares its encoding. {e.MessageFor(audience)}", e);
        }
    }

    /// <summary>Finds the encoding in an XML declaration, an HTML meta tag or a PO file's header.</summary>
    [GeneratedRegex(
        @"^<\?xml[^>]*encoding=[""'](?<name>[\w-]+)"
            + @"|<meta[^>]*charset=[""']?(?<name>[\w-]+)"
            + @"|""Content-Type: text/plain; charset=(?<name>[\w-]+)",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex EncodingDeclaration();

    [GeneratedRegex(@"(""Content-Type: text/plain; charset=)[\w-]+")]
    private static partial Regex PoCharset();

    private bool CanEncode(string text)
    {
        bool isUnicode = Encoding.WebName.StartsWith("utf", StringComparison.Ordinal);
        return isUnicode || LenientEncoding.GetString(LenientEncoding.GetBytes(text)) == text;
    }

    private string CharacterOrReference(Rune character)
    {
        string text = character.ToString();
        return character.IsAscii || CanEncode(text) ? text : $"&#{character.Value};";
    }
}
