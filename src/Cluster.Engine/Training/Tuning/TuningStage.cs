namespace Cluster.Engine.Training.Tuning;

/// <summary>The tasks of one stage, each a pure function of its number, and the forms of their results. Thread-safe.</summary>
internal sealed class TuningStage(Func<int, byte[]> run)
{
    public static byte[] WriteLists(float[][] lists, int width) =>
        TuningBytes.Write(
            writer =>
            {
                writer.Write(lists.Length);
                Array.ForEach(lists, rows =>
                    writer.WriteRows(
                        rows,
                        width,
                        [.. Enumerable.Range(0, rows.Length / width).Select(row => row * width)]
                    )
                );
            },
            3 * lists.Sum(rows => rows.Length)
        );

    public static float[][] ReadLists(BinaryReader reader, int width) =>
        [.. Enumerable.Range(0, reader.ReadLength()).Select(_ => reader.ReadRows(width))];

    public static byte[] WriteWeights(float[] weights, double score) =>
        TuningBytes.Write(writer =>
        {
            writer.WriteFloats(weights);
            writer.Write(score);
        });

    public static (float[] Weights, double Score) ReadWeights(BinaryReader reader) =>
        (reader.ReadFloats(), reader.ReadDouble());

    public byte[] Run(int task) => run(task);
}
