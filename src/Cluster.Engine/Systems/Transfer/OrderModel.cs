using Cluster.Engine.PartFiles;

namespace Cluster.Engine.Systems.Transfer;

/// <summary>
/// What the <see cref="Generator"/> knows about word order, as <see cref="OrderTrainer"/> learned it. Two logistic
/// regressions say which of two units in one family, which is a head and its dependents, comes first in the target. One
/// sees the source units, and predicts whether their translations keep their order. The other sees only functions in
/// the target. The model also records which functions occur under each part of speech.
/// </summary>
internal sealed class OrderModel(string path) : IDisposable
{
    // Both sections are indexed by the hashes that OrderFeatures makes. The two regressions share the table of weights.
    private const int WeightsSection = 0;
    private const int AllowedSection = 1;

    private static readonly PartFormat Format = new("generator", Version: 1, Sections: 2);

    private readonly MappedPart _part = new(path, Format);

    private ReadOnlySpan<float> Weights => _part.Section<float>(WeightsSection);

    public static void Write(string path, float[] weights, bool[] allowed)
    {
        using var part = new PartWriter(path, Format);
        part.WriteSection<float>(weights);
        part.WriteSection<bool>(allowed);
    }

    /// <summary>Whether a target predicate with this tag was seen to have dependents with this function.</summary>
    public bool Allows(string tag, string function) =>
        _part.Section<bool>(AllowedSection)[OrderFeatures.OfFunctionUnderTag(tag, function)];

    /// <summary>
    /// Whether two source units in the family of a head, given in source order, keep that order in the target.
    /// </summary>
    public Prediction KeepsSourceOrder(OrderFeatures.UnitHashes[] units, int head, int first, int second)
    {
        Span<int> features = stackalloc int[OrderFeatures.SourceCount];
        OrderFeatures.OfSourcePair(units, head, first, second, features);
        return Prediction.Of(Weights, features);
    }

    /// <summary>
    /// The score, at most 0, of putting one function before another under a target predicate with some tag.
    /// </summary>
    public float ScoreTargetOrder(string tag, string earlier, string later)
    {
        if (earlier == later)
        {
            return 0;
        }

        Span<int> features = stackalloc int[OrderFeatures.TargetCount];
        OrderFeatures.OfTargetPair(tag, earlier, later, features);
        return Prediction.Of(Weights, features).ScoreOf(OrderFeatures.IsAlphabetical(earlier, later));
    }

    public void Dispose() => _part.Dispose();
}
