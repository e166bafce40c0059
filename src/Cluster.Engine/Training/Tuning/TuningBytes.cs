using Cluster.Engine.Work.Plans;

namespace Cluster.Engine.Training.Tuning;

/// <summary>
/// The bytes in which <see cref="TuningRun"/> and <see cref="TuningWorker"/> talk to each other. Checkpoints and a
/// cluster's database keep them, so a change to any layout needs a new version of <see cref="Format"/>.
/// </summary>
internal static class TuningBytes
{
    /// <summary>
    /// A guess at what <see cref="ColumnBytes"/> needs for one value of a candidate, which is one byte or four. It only
    /// sizes buffers.
    /// </summary>
    public const int TypicalBytesPerValue = 3;

    public static PlanFormat Format { get; } = new("tuning", version: 1);

    public static byte[] WriteStageInput(StageInput input) =>
        Format.Write(writer =>
        {
            writer.Write((int)input.Kind);
            writer.Write(input.Stage);
            writer.WriteFloats(input.Weights);
        });

    public static StageInput ReadStageInput(byte[] bytes) =>
        Format.Read(bytes, reader => new StageInput(
            Kind: (StageKind)reader.ReadInt32(),
            Stage: reader.ReadInt32(),
            Weights: reader.ReadFloats()
        ));

    /// <summary>The result of a task that translates: an n-best list for each of its sentences.</summary>
    /// <param name="lists">Each holds a row for each candidate: its features, then its statistics.</param>
    /// <param name="width">The number of values in a row.</param>
    public static byte[] WriteLists(float[][] lists, int width)
    {
        int expectedBytes = TypicalBytesPerValue * lists.Sum(rows => rows.Length);
        return Format.Write(WriteFields, expectedBytes);

        void WriteFields(BinaryWriter writer)
        {
            writer.Write(lists.Length);
            foreach (float[] rows in lists)
            {
                int[] rowStarts = [.. Enumerable.Range(0, rows.Length / width).Select(row => row * width)];
                writer.WriteRows(rows, width, rowStarts);
            }
        }
    }

    public static float[][] ReadLists(byte[] bytes, int width) =>
        Format.Read(bytes, reader => reader.ReadArray(() => reader.ReadRows(width)));

    /// <summary>The result of a task that optimises.</summary>
    public static byte[] WriteWeights(ScoredWeights found) =>
        Format.Write(writer =>
        {
            writer.WriteFloats(found.Weights);
            writer.Write(found.Score);
        });

    public static ScoredWeights ReadWeights(byte[] bytes) =>
        Format.Read(bytes, reader => new ScoredWeights(reader.ReadFloats(), reader.ReadDouble()));
}
