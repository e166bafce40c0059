using System.Runtime.InteropServices;
using System.Text;

namespace Cluster.Engine.Text;

/// <summary>
/// An encoding of text files, found by its name or from a file's first bytes. It refuses invalid bytes, where .NET
/// would put a substitute, and it can find line ends without decoding.
/// </summary>
internal sealed class LineEncoding
{
    // One zero byte, or one character that looks like wide ASCII, may be an accident.
    private const int MinSignsOfWideText = 2;

    private LineEncoding(Encoding encoding)
    {
        Encoding = encoding;
        LineFeed = encoding.GetBytes("\n");
        CarriageReturn = encoding.GetBytes("\r");
    }

    public static LineEncoding Utf8 { get; } =
        new(new UTF8Encoding(encoderShouldEmitUTF8Identifier: true, throwOnInvalidBytes: true));

    public Encoding Encoding { get; }

    public string Name => Encoding.WebName.ToUpperInvariant();

    public byte[] LineFeed { get; }

    public byte[] CarriageReturn { get; }

    /// <summary>The bytes in a code unit: 2 in UTF-16, 4 in UTF-32, and otherwise 1.</summary>
    public int UnitBytes => LineFeed.Length;

    /// <summary>
    /// The encoding that a user named, as .NET or Python spells it, or as a code page such as cp1252.
    /// </summary>
    public static LineEncoding Named(string name)
    {
        try
        {
            Encoding encoding = Find(StandardName(name));
            if (encoding.CodePage == Encoding.UTF8.CodePage)
            {
                return Utf8;
            }

            var strict = (Encoding)encoding.Clone();
            strict.DecoderFallback = DecoderFallback.ExceptionFallback;
            return new LineEncoding(strict);
        }
        catch (Exception e) when (e is ArgumentException or NotSupportedException)
        {
            throw new MtcException(
                audience =>
                    $"'{name}' is not a known encoding. "
                    + $"Give {audience.Option("encoding")} a name such as windows-1252, gbk, shift_jis or utf-16le.",
                e
            );
        }
    }

    /// <summary>The encoding whose byte-order mark starts <paramref name="head"/>, if any.</summary>
    public static LineEncoding? FromMark(ReadOnlySpan<byte> head) =>
        head switch
        {
            [0xEF, 0xBB, 0xBF, ..] => Utf8,
            [0xFF, 0xFE, 0, 0, ..] => Named("utf-32"),
            [0, 0, 0xFE, 0xFF, ..] => Named("utf-32be"),
            [0xFF, 0xFE, ..] => Named("utf-16"),
            [0xFE, 0xFF, ..] => Named("utf-16be"),
            _ => null,
        };

    /// <summary>
    /// Recognises UTF-16 or UTF-32 that has no mark, by the zero bytes that pad its ASCII characters.
    /// </summary>
    public static LineEncoding? FromZeros(ReadOnlySpan<byte> head)
    {
        if (head.Count((byte)0) < MinSignsOfWideText)
        {
            return null;
        }

        ReadOnlySpan<string> widestFirst = ["utf-32", "utf-32be", "utf-16", "utf-16be"];
        foreach (string name in widestFirst)
        {
            LineEncoding wide = Named(name);
            if (wide.ExplainsZeros(head))
            {
                return wide;
            }
        }

        return null;
    }

    /// <summary>
    /// The offset in bytes of the first code unit equal to <paramref name="unit"/>, or a negative number.
    /// </summary>
    public int IndexOf(ReadOnlySpan<byte> bytes, byte[] unit) =>
        UnitBytes switch
        {
            1 => bytes.IndexOf(unit[0]),
            2 => 2 * MemoryMarshal.Cast<byte, ushort>(bytes).IndexOf(BitConverter.ToUInt16(unit)),
            _ => 4 * MemoryMarshal.Cast<byte, uint>(bytes).IndexOf(BitConverter.ToUInt32(unit)),
        };

    /// <exception cref="DecoderFallbackException">The bytes are not valid.</exception>
    public string Decode(ReadOnlySpan<byte> bytes) => Encoding.GetString(bytes);

    private static string StandardName(string name)
    {
        string plain = name.Trim().ToLowerInvariant().Replace('_', '-');
        return plain switch
        {
            "utf8" or "utf-8-sig" => "utf-8",
            "utf16" or "utf-16-le" => "utf-16",
            "utf-16-be" => "utf-16be",
            "latin-1" => "latin1",
            _ => plain,
        };
    }

    // The provider of legacy code pages is asked directly, because registering it would change the whole process.
    private static Encoding Find(string name)
    {
        if (name is ['c', 'p', .. string number] && int.TryParse(number, out int page) && page > 0)
        {
            return CodePagesEncodingProvider.Instance.GetEncoding(page) ?? Encoding.GetEncoding(page);
        }

        return CodePagesEncodingProvider.Instance.GetEncoding(name) ?? Encoding.GetEncoding(name);
    }

    /// <summary>
    /// Whether some bytes look like text in this wide encoding. Most of the bytes that could be line feeds must be
    /// whole line feeds in it. If there are none, most of the text must be ASCII in it.
    /// </summary>
    private bool ExplainsZeros(ReadOnlySpan<byte> head)
    {
        bool isBigEndian = LineFeed[0] == 0;
        int asciiUnits = 0;
        int lineFeedUnits = 0;
        for (int at = 0; at + UnitBytes <= head.Length; at += UnitBytes)
        {
            ReadOnlySpan<byte> unit = head.Slice(at, UnitBytes);
            byte lowByte = isBigEndian ? unit[^1] : unit[0];
            if (lowByte > 0 && Ascii.IsValid(lowByte) && unit.Count((byte)0) == UnitBytes - 1)
            {
                asciiUnits++;
                lineFeedUnits += lowByte == '\n' ? 1 : 0;
            }
        }

        if (asciiUnits < MinSignsOfWideText)
        {
            return false;
        }

        int lineFeedBytes = head.Count((byte)'\n');
        return lineFeedBytes > 0 ? 2 * lineFeedUnits > lineFeedBytes : 2 * asciiUnits * UnitBytes > head.Length;
    }
}
