using Cluster.Engine.PartFiles;

namespace Cluster.Engine.Systems.Stack.IbmModels;

/// <summary>
/// IBM Model 2, in which each source word independently chooses the target position that produces it: the empty word
/// with a fixed probability, and otherwise a position by the weights of the <see cref="Displacements"/>.
/// </summary>
internal sealed class Model2 : Channel
{
    // This section has the probability of the empty word, and then the weights of the displacements.
    private const int ParametersSection = ChannelLexicon.SectionCount;

    private readonly float _logEmpty;
    private readonly float _logNotEmpty;

    // The log of each weight's share of all the weights. Estimates use these while the target's length is not known.
    private readonly float[] _logShares;

    public Model2(string path)
        : base(path, Format)
    {
        float emptyProbability = Part.Section<float>(ParametersSection)[0];
        _logEmpty = MathF.Log(emptyProbability);
        _logNotEmpty = MathF.Log(1 - emptyProbability);
        float[] weights = Weights.ToArray();
        float total = weights.Sum();
        _logShares = Array.ConvertAll(weights, weight => MathF.Log(weight / total));
    }

    public static PartFormat Format { get; } = new("ibm-model-2", 1, ParametersSection + 1);

    private ReadOnlySpan<float> Weights => Part.Section<float>(ParametersSection)[1..];

    public override StructureScore Score(ReadOnlySpan<Cept> target, int position, ReadOnlySpan<int> source)
    {
        ReadOnlySpan<float> weights = Weights;
        float order = 0;
        foreach (int j in target[position])
        {
            float weight = weights[Displacements.Index(position, target.Length, j, source.Length)];
            float total = Displacements.Total(weights, target.Length, j, source.Length);
            order += _logNotEmpty + MathF.Log(weight / total);
        }

        return new StructureScore(order, Fertility: 0);
    }

    public override StructureScore ScoreEmptyWord(int count, int sourceLength) => new(count * _logEmpty, Fertility: 0);

    /// <summary>Assumes that the word stands on the diagonal, opposite the centre of its source words.</summary>
    public override StructureScore Estimate(Cept cept, ReadOnlySpan<int> source)
    {
        float order = 0;
        int centre = cept.Centre;
        foreach (int j in cept)
        {
            order += _logNotEmpty + LogShare(centre - j);
        }

        return new StructureScore(order, Fertility: 0);
    }

    /// <summary>
    /// Target positions are not known yet. But a jump back in the source means that two words have changed places, so
    /// each is assumed to have left the diagonal by that distance, in opposite directions.
    /// </summary>
    public override float EstimateJump(Cept left, Cept right, ReadOnlySpan<int> source)
    {
        int distanceBack = left.Centre - right.Centre;
        return distanceBack > 0 ? LogShare(distanceBack) + LogShare(-distanceBack) - (2 * LogShare(0)) : 0;
    }

    private float LogShare(int displacement) => _logShares[Displacements.Index(displacement)];
}
