using Cluster.Engine.PartFiles;

namespace Cluster.Engine.Systems.Stack.IbmModels;

/// <summary>
/// IBM Model 2: each source word chooses its target position alone. After the lexicon, its part has the probability
/// of the empty word and then the weights of the <see cref="Displacements"/>.
/// </summary>
internal sealed class Model2 : Channel
{
    private const float Slope = 1f;

    private readonly float _empty;
    private readonly float _notEmpty;

    // The logarithms of the weights, as shares of their sum.
    private readonly float[] _logShares;

    public Model2(string path)
        : base(path, Format)
    {
        _empty = MathF.Log(Part.Section<float>(ChannelLexicon.Sections)[0]);
        _notEmpty = MathF.Log(1 - Part.Section<float>(ChannelLexicon.Sections)[0]);
        float total = Weights.ToArray().Sum();
        _logShares = [.. Weights.ToArray().Select(weight => MathF.Log(weight / total))];
    }

    public static PartFormat Format { get; } = new("ibm-model-2", 1, ChannelLexicon.Sections + 1);

    private ReadOnlySpan<float> Weights => Part.Section<float>(ChannelLexicon.Sections)[1..];

    public override Structure Score(ReadOnlySpan<Cept> target, int position, ReadOnlySpan<int> source)
    {
        ReadOnlySpan<float> weights = Weights;
        float order = 0;
        foreach (int j in target[position])
        {
            order +=
                _notEmpty
                + MathF.Log(
                    weights[Displacements.Index(position, target.Length, j, source.Length)]
                        / Displacements.Total(weights, target.Length, j, source.Length)
                );
        }

        return new Structure(order, 0);
    }

    public override Structure ScoreEmpty(int count, int sourceLength) => new(count * _empty, 0);

    public override Structure Estimate(Cept cept, ReadOnlySpan<int> source)
    {
        float order = 0;
        int centre = cept.Centre;
        foreach (int j in cept)
        {
            order += _notEmpty + LogShare(centre - j);
        }

        return new Structure(order, 0);
    }

    // Positions are not known yet. But a jump back means that words changed places, and that both sides left the diagonal.
    public override float Jump(Cept left, Cept right, ReadOnlySpan<int> source) =>
        left.Centre - right.Centre is > 0 and int back
            ? Slope * (LogShare(back) + LogShare(-back) - (2 * LogShare(0)))
            : 0;

    private float LogShare(int displacement) =>
        _logShares[Math.Clamp(displacement, -Displacements.Max, Displacements.Max) + Displacements.Max];
}
