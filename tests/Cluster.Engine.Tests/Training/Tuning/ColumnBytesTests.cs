using Cluster.Engine.Training.Tuning;

namespace Cluster.Engine.Tests.Training.Tuning;

public sealed class ColumnBytesTests
{
    // The format's version, and the column's base.
    private const int HeaderBytes = 8;

    [Theory]
    [InlineData(1, 3f, -125f, 130f)]
    [InlineData(4, 3f, 131f)]
    [InlineData(4, 0f, -0f)]
    [InlineData(4, 1f, 1.5f)]
    [InlineData(4, -3e9f, float.NegativeInfinity, float.NaN)]
    public void AColumnComesBackToTheBitAndCloseCountsTakeAByte(int bytesEach, params float[] values)
    {
        byte[] bytes = TuningBytes.Format.Write(writer => writer.WriteColumn(values));
        float[] restored = TuningBytes.Format.Read(bytes, reader => ReadColumn(reader, values.Length));

        Assert.Equal(values.Select(BitConverter.SingleToInt32Bits), restored.Select(BitConverter.SingleToInt32Bits));
        Assert.Equal(HeaderBytes + (bytesEach * values.Length), bytes.Length);
    }

    private static float[] ReadColumn(BinaryReader reader, int length)
    {
        float[] values = new float[length];
        reader.ReadColumn(values);
        return values;
    }
}
