namespace Cluster.Engine.Search.Charts;

/// <summary>What one edge of a chart does to a tree.</summary>
/// <param name="Productions">The rules that it completes, innermost first.</param>
/// <param name="Labels">Their heads.</param>
/// <param name="LogProb">The sum of their log probabilities.</param>
internal sealed record ChartRule(int[] Productions, string[] Labels, float LogProb);

/// <summary>A symbol followed in the source by <paramref name="Next"/> makes <paramref name="Head"/>.</summary>
internal readonly record struct ChartJoin(int Next, int Head, bool Inverted, int Rule, float LogProb);

/// <summary>A symbol alone makes <paramref name="Head"/>, perhaps with a terminal that has no source before or after it.</summary>
internal readonly record struct ChartLift(
    int Head,
    int Rule,
    float LogProb,
    int Inserted = ChartLift.Nothing,
    bool Before = false
)
{
    public const int Nothing = -1;
}

/// <summary>A transduction grammar in the binary form that <see cref="ChartParser"/> reads.</summary>
/// <param name="Joins">By symbol. Symbols beyond the grammar's own are dotted rules: Wu and Wong's anticipations.</param>
/// <param name="Layers">Tables of lifts by symbol, which are applied to each span in turn, each once.</param>
/// <param name="Rules">What joins and lifts refer to. The first does nothing.</param>
internal sealed record ChartGrammar(ChartJoin[][] Joins, ChartLift[][][] Layers, ChartRule[] Rules)
{
    public const int NoRule = 0;

    /// <summary>The terminals that some lift inserts.</summary>
    public int[] Insertable { get; } =
    [
        .. Layers
            .SelectMany(layer => layer.SelectMany(lifts => lifts))
            .Select(lift => lift.Inserted)
            .Where(symbol => symbol != ChartLift.Nothing)
            .Distinct(),
    ];
}
