using Cluster.Engine.Training.Tuning;

namespace Cluster.Engine.Tests.Training.Tuning;

public sealed class ColumnBytesTests
{
    [Theory]
    [InlineData(1, 3f, -125f, 130f)]
    [InlineData(4, 3f, 131f)]
    [InlineData(4, 0f, -0f)]
    [InlineData(4, 1f, 1.5f)]
    [InlineData(4, -3e9f, float.NegativeInfinity, float.NaN)]
    public void AColumnComesBackToTheBitAndCloseCountsTakeAByte(int bytesEach, params float[] values)
    {
        byte[] bytes = TuningBytes.Write(writer => writer.WriteColumn(values));
        float[] back = new float[values.Length];
        TuningBytes.Read(bytes, reader =>
        {
            reader.ReadColumn(back);
            return back;
        });

        Assert.Equal(values.Select(BitConverter.SingleToInt32Bits), back.Select(BitConverter.SingleToInt32Bits));
        Assert.Equal(8 + (bytesEach * values.Length), bytes.Length);
    }
}
