using System.Runtime.InteropServices;
using System.Text;

namespace Cluster.Engine.Text;

/// <summary>An encoding that refuses invalid bytes, and how to find line ends in it without decoding.</summary>
internal sealed class LineEncoding
{
    private readonly Encoding _encoding;

    private LineEncoding(Encoding encoding)
    {
        _encoding = encoding;
        LineFeed = encoding.GetBytes("\n");
        CarriageReturn = encoding.GetBytes("\r");
    }

    public static LineEncoding Utf8 { get; } = new(new UTF8Encoding(true, true));

    public string Name => _encoding.WebName.ToUpperInvariant();

    public Encoding Encoding => _encoding;

    public byte[] LineFeed { get; }

    public byte[] CarriageReturn { get; }

    /// <summary>The bytes in a code unit: 1, 2 or 4.</summary>
    public int Unit => LineFeed.Length;

    public static LineEncoding Named(string name)
    {
        string key = name.Trim().ToLowerInvariant().Replace('_', '-') switch
        {
            "utf8" or "utf-8-sig" => "utf-8",
            "utf16" or "utf-16-le" => "utf-16",
            "utf-16-be" => "utf-16be",
            "latin-1" => "latin1",
            var other => other,
        };
        try
        {
            Encoding encoding =
                key.StartsWith("cp", StringComparison.Ordinal) && int.TryParse(key.AsSpan(2), out int page) && page > 0
                    ? CodePagesEncodingProvider.Instance.GetEncoding(page) ?? Encoding.GetEncoding(page)
                    : CodePagesEncodingProvider.Instance.GetEncoding(key) ?? Encoding.GetEncoding(key);
            var strict = (Encoding)encoding.Clone();
            strict.DecoderFallback = DecoderFallback.ExceptionFallback;
            return encoding.CodePage == Encoding.UTF8.CodePage ? Utf8 : new LineEncoding(strict);
        }
        catch (Exception e) when (e is ArgumentException or NotSupportedException)
        {
            throw new MtcException(
                audience =>
                    $"'{name}' is not a known encoding. Give {audience.Option("encoding")} a name such as windows-1252, gbk, shift_jis or utf-16le.",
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

    /// <summary>Recognises UTF-16 or UTF-32 without a mark by the zero bytes of its line ends or, failing those, of its ASCII.</summary>
    public static LineEncoding? FromZeros(ReadOnlySpan<byte> head)
    {
        if (head.Count((byte)0) < 2)
        {
            return null;
        }

        foreach (string name in (string[])["utf-32", "utf-32be", "utf-16", "utf-16be"])
        {
            LineEncoding wide = Named(name);
            int low = wide.LineFeed[0] == 0 ? wide.Unit - 1 : 0,
                ascii = 0,
                ends = 0;
            for (int at = 0; at + wide.Unit <= head.Length; at += wide.Unit)
            {
                if (head[at + low] is > 0 and < 0x80 && head.Slice(at, wide.Unit).Count((byte)0) == wide.Unit - 1)
                {
                    ascii++;
                    ends += head[at + low] == '\n' ? 1 : 0;
                }
            }

            int feeds = head.Count((byte)'\n');
            if (ascii >= 2 && (feeds > 0 ? 2 * ends > feeds : 2 * ascii * wide.Unit > head.Length))
            {
                return wide;
            }
        }

        return null;
    }

    /// <summary>The offset in bytes of the first code unit equal to <paramref name="unit"/>, or a negative number.</summary>
    public int IndexOf(ReadOnlySpan<byte> bytes, byte[] unit) =>
        Unit switch
        {
            1 => bytes.IndexOf(unit[0]),
            2 => 2 * MemoryMarshal.Cast<byte, ushort>(bytes).IndexOf(BitConverter.ToUInt16(unit)),
            _ => 4 * MemoryMarshal.Cast<byte, uint>(bytes).IndexOf(BitConverter.ToUInt32(unit)),
        };

    /// <exception cref="DecoderFallbackException">The bytes are not valid.</exception>
    public string Decode(ReadOnlySpan<byte> bytes) => _encoding.GetString(bytes);
}
