namespace Cluster.Engine.Learning.Analysis.Perceptrons;

/// <summary>Learns a table of <see cref="Weights"/> as an averaged perceptron (Collins, 2002).</summary>
internal sealed class Perceptron
{
    private const int LeastPlaces = 1 << 14;
    private const int MostPlaces = 1 << 25;

    private readonly int _places;

    // For each weight, the sum of its changes times the step at which each was made.
    private readonly float[] _timed;
    private int _step = 1;

    public Perceptron(long places, int outputs)
    {
        _places = (int)Math.Clamp(places, LeastPlaces, MostPlaces);
        Table = new sbyte[_places + Weights.Padded(outputs)];
        _timed = new float[Table.Length];
    }

    public sbyte[] Table { get; }

    /// <summary>Counts the present weights once more in the average.</summary>
    public void Step() => _step++;

    public void Update(ReadOnlySpan<uint> features, int output, int change)
    {
        foreach (uint feature in features)
        {
            int place = (int)Weights.Place(feature, _places) + output,
                weight = Table[place] + change;
            if (Math.Abs(weight) <= sbyte.MaxValue)
            {
                Table[place] = (sbyte)weight;
                _timed[place] += change * _step;
            }
        }
    }

    /// <summary>Ends learning. The table becomes the average over all steps, scaled to fill a byte.</summary>
    public sbyte[] Finish()
    {
        float largest = 1;
        for (int i = 0; i < Table.Length; i++)
        {
            _timed[i] = Table[i] - (_timed[i] / _step);
            largest = Math.Max(largest, Math.Abs(_timed[i]));
        }

        float scale = sbyte.MaxValue / largest;
        for (int i = 0; i < Table.Length; i++)
        {
            Table[i] = (sbyte)MathF.Round(_timed[i] * scale);
        }

        return Table;
    }
}
