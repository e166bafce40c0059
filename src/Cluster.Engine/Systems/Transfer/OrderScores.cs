namespace Cluster.Engine.Systems.Transfer;

/// <summary>
/// The values of the three <see cref="TransferFeatures"/> that depend on the order of a rule's members. Those of a
/// whole order are the sums of those of its pairs.
/// </summary>
internal readonly record struct OrderScores(float SourceOrder, float GeneratorOrder, int Movements)
{
    public static OrderScores operator +(OrderScores left, OrderScores right) =>
        new(
            left.SourceOrder + right.SourceOrder,
            left.GeneratorOrder + right.GeneratorOrder,
            left.Movements + right.Movements
        );

    public static OrderScores operator -(OrderScores left, OrderScores right) =>
        new(
            left.SourceOrder - right.SourceOrder,
            left.GeneratorOrder - right.GeneratorOrder,
            left.Movements - right.Movements
        );

    public float Weigh(float[] weights) =>
        (SourceOrder * weights[TransferFeatures.SourceOrder])
        + (GeneratorOrder * weights[TransferFeatures.GeneratorOrder])
        + (Movements * weights[TransferFeatures.Movements]);
}
