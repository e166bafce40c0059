namespace Cluster.Engine.Work.Plans;

/// <summary>
/// Frames the values in which a plan's inputs and results travel and are stored. Each value starts with the format's
/// version, and goes on with little-endian fields. Reading turns another version, or damage, into an error for users.
/// </summary>
/// <param name="workName">What errors call the work, such as "tuning".</param>
/// <param name="version">Raise it when the layout of any of the plan's values changes.</param>
internal sealed class PlanFormat(string workName, int version)
{
    private const int SmallValueBytes = 256;

    /// <summary>Makes a value. If <paramref name="expectedBytes"/> is exactly right, that saves a copy.</summary>
    public byte[] Write(Action<BinaryWriter> writeFields, int expectedBytes = SmallValueBytes)
    {
        using var bytes = new MemoryStream(expectedBytes);
        using var writer = new BinaryWriter(bytes);
        writer.Write(version);
        writeFields(writer);
        return bytes.Length == bytes.Capacity ? bytes.GetBuffer() : bytes.ToArray();
    }

    /// <summary>Reads a value. <paramref name="readFields"/> reports damage by <see cref="FormatException"/>.</summary>
    public T Read<T>(byte[] value, Func<BinaryReader, T> readFields) =>
        ReadTogether([value], readers => readFields(readers[0]));

    /// <summary>Reads several values side by side, with a reader for each.</summary>
    public T ReadTogether<T>(IEnumerable<byte[]> values, Func<BinaryReader[], T> readFields)
    {
        try
        {
            BinaryReader[] readers = [.. values.Select(Open)];
            return readFields(readers);
        }
        catch (Exception e) when (e is IOException or FormatException)
        {
            throw new MtcException($"The {workName} data is damaged: {e.Message} Start the run again.", e);
        }
    }

    private BinaryReader Open(byte[] value)
    {
        var reader = new BinaryReader(new MemoryStream(value, writable: false));
        int storedVersion = reader.ReadInt32();
        if (storedVersion != version)
        {
            throw new MtcException(
                $"The {workName} data has format {storedVersion}, and this mtc reads format {version}. Upgrade mtc."
            );
        }

        return reader;
    }
}
