using System.Runtime.InteropServices;

namespace Cluster.Engine.Training.Tuning;

/// <summary>The bytes in which tuning's inputs and results travel and are stored: a version, then little-endian fields.</summary>
internal static class TuningBytes
{
    private const int Version = 1;

    public static byte[] Write(Action<BinaryWriter> write, int expectedBytes = 256)
    {
        using var bytes = new MemoryStream(expectedBytes);
        using var writer = new BinaryWriter(bytes);
        writer.Write(Version);
        write(writer);
        return bytes.Length == bytes.Capacity ? bytes.GetBuffer() : bytes.ToArray();
    }

    public static T Read<T>(byte[] bytes, Func<BinaryReader, T> read) =>
        ReadTogether([bytes], readers => read(readers[0]));

    public static T ReadTogether<T>(IEnumerable<byte[]> values, Func<BinaryReader[], T> read)
    {
        try
        {
            BinaryReader[] readers =
            [
                .. values.Select(bytes => new BinaryReader(new MemoryStream(bytes, writable: false))),
            ];
            foreach (int version in readers.Select(reader => reader.ReadInt32()).Where(version => version != Version))
            {
                throw new MtcException(
                    $"The tuning data has format {version}, and this mtc reads format {Version}. Upgrade mtc."
                );
            }

            return read(readers);
        }
        catch (Exception e) when (e is IOException or FormatException)
        {
            throw new MtcException($"The tuning data is damaged: {e.Message} Start the run again.", e);
        }
    }

    public static void WriteFloats(this BinaryWriter writer, ReadOnlySpan<float> values)
    {
        writer.Write(values.Length);
        writer.Write(MemoryMarshal.AsBytes(values));
    }

    public static float[] ReadFloats(this BinaryReader reader)
    {
        float[] values = GC.AllocateUninitializedArray<float>(reader.ReadLength());
        reader.BaseStream.ReadExactly(MemoryMarshal.AsBytes(values.AsSpan()));
        return values;
    }

    /// <summary>A number of items, which cannot be more than the bytes that are left.</summary>
    public static int ReadLength(this BinaryReader reader)
    {
        int length = reader.ReadInt32();
        return length >= 0 && length <= reader.BaseStream.Length - reader.BaseStream.Position
            ? length
            : throw new FormatException("A length is out of range.");
    }
}
