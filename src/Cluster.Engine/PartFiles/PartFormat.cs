namespace Cluster.Engine.PartFiles;

/// <summary>
/// The kind and layout version of a part file. Every part starts with the same little-endian header:
/// the magic (8 bytes), the kind (16 bytes of ASCII, padded with zeros), the version (4), the number of sections (4),
/// and an offset and a length (8 each) for each section. Sections start on cache lines and are used in place.
/// </summary>
internal sealed record PartFormat(string Kind, int Version, int Sections)
{
    public const int KindOffset = 8;
    public const int KindBytes = 16;
    public const int VersionOffset = 24;
    public const int CountOffset = 28;
    public const int TableOffset = 32;
    public const int Alignment = 64;

    public static ReadOnlySpan<byte> Magic => "MTCPART\n"u8;

    public int HeaderBytes => TableOffset + (16 * Sections);
}
