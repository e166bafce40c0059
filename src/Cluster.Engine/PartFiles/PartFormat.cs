namespace Cluster.Engine.PartFiles;

/// <summary>
/// The kind and layout version of a part file. Every part starts with the same little-endian header: the magic (8
/// bytes), the kind (16 bytes of ASCII, padded with zeros), the version (4), the number of sections (4), and a
/// <see cref="SectionExtent"/> for each section. A section is a plain array that starts on a cache line, so that a
/// mapped file is used in place, with nothing to parse.
/// </summary>
/// <param name="Kind">What the file holds, such as <c>vocabulary</c>.</param>
/// <param name="Version">It goes up whenever the layout of that kind changes.</param>
/// <param name="Sections">How many sections the file has.</param>
internal sealed record PartFormat(string Kind, int Version, int Sections)
{
    public const int KindOffset = 8;
    public const int KindBytes = 16;
    public const int VersionOffset = 24;
    public const int CountOffset = 28;
    public const int TableOffset = 32;
    public const int Alignment = 64;

    public static ReadOnlySpan<byte> Magic => "MTCPART\n"u8;

    public int HeaderBytes => TableOffset + (SectionExtent.Bytes * Sections);
}

/// <summary>Where a section lies in its file, in bytes. It is stored as it is in the header.</summary>
internal readonly record struct SectionExtent(long Offset, long Length)
{
    public const int Bytes = 2 * sizeof(long);
}
