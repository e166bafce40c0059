namespace Cluster.Engine.Learning.Analysis.Perceptrons;

/// <summary>
/// Learns a table of <see cref="HashedWeights"/> as an averaged perceptron (Collins, 2002). After a mistake, the caller
/// raises the weights of the right answer and lowers those of the wrong one. The result is the average of the weights
/// over all the steps of training, which generalises much better than the last ones do.
/// <para>
/// Summing the whole table at every step would be slow. But a change made at step t of T is missing from t/T of the
/// average, so it is enough to keep, for each weight, the sum of its changes times their steps.
/// </para>
/// </summary>
internal sealed class AveragedPerceptron
{
    private const int MinTableSize = 1 << 14;
    private const int MaxTableSize = 1 << 25;

    private readonly int _offsets;
    private readonly float[] _changesTimesSteps;
    private int _step = 1;

    /// <param name="tableSize">The number of weights wanted, which is brought within fixed limits.</param>
    /// <param name="outputs">The number of scores that the model gives.</param>
    public AveragedPerceptron(long tableSize, int outputs)
    {
        _offsets = (int)Math.Clamp(tableSize, MinTableSize, MaxTableSize);
        Weights = new sbyte[_offsets + HashedWeights.RowLength(outputs)];
        _changesTimesSteps = new float[Weights.Length];
    }

    /// <summary>The current weights, with which training makes its predictions.</summary>
    public sbyte[] Weights { get; }

    /// <summary>Counts the current weights once more in the average. Call it after each sentence.</summary>
    public void NextStep() => _step++;

    /// <summary>Changes each feature's weight for one output, unless it would no longer fit in a byte.</summary>
    public void Update(ReadOnlySpan<uint> features, int output, int change)
    {
        foreach (uint feature in features)
        {
            int index = (int)HashedWeights.RowStart(feature, _offsets) + output;
            int weight = Weights[index] + change;
            if (Math.Abs(weight) <= sbyte.MaxValue)
            {
                Weights[index] = (sbyte)weight;
                _changesTimesSteps[index] += change * _step;
            }
        }
    }

    /// <summary>Ends training, and returns the averaged weights, scaled so that the largest fills a byte.</summary>
    public sbyte[] Finish()
    {
        // Both arrays can be large and neither is needed again, so they are overwritten.
        float[] averages = _changesTimesSteps;
        float largest = 1;
        for (int i = 0; i < Weights.Length; i++)
        {
            averages[i] = Weights[i] - (_changesTimesSteps[i] / _step);
            largest = Math.Max(largest, Math.Abs(averages[i]));
        }

        float scale = sbyte.MaxValue / largest;
        for (int i = 0; i < Weights.Length; i++)
        {
            Weights[i] = (sbyte)MathF.Round(averages[i] * scale);
        }

        return Weights;
    }
}
