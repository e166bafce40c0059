namespace Cluster.Engine.Evaluation;

/// <summary>
/// A corpus score, bound to a set of references. Each line gives statistics that add up, and the score is a function of
/// their sum, so that tuning and significance tests can swap lines in and out without reading text again. Thread-safe.
/// </summary>
internal abstract class Metric
{
    private readonly string _settings;

    protected Metric(
        string name,
        IReadOnlyList<IReadOnlyList<string>> references,
        bool lowercase,
        string settings,
        int statisticCount
    )
    {
        ArgumentOutOfRangeException.ThrowIfZero(references.Count);
        if (references.Any(reference => reference.Count != references[0].Count))
        {
            throw new ArgumentException("The references differ in length.", nameof(references));
        }

        Name = name;
        StatisticCount = statisticCount;
        _settings = $"nrefs:{references.Count}|case:{(lowercase ? "lc" : "mixed")}|{settings}";
    }

    public static IReadOnlyList<string> Usual { get; } = ["bleu", "chrf", "ter", "nist"];

    public static IReadOnlyList<string> Names { get; } =
    [.. Usual, WordOrder.Difference, WordOrder.KeyStrokes, WordSense.MetricName];

    public string Name { get; }

    /// <summary>The settings behind a score, in sacreBLEU's notation. Scores are comparable when their signatures are equal.</summary>
    public string Signature => $"{_settings}|version:mtc-{typeof(Metric).Assembly.GetName().Version?.ToString(3)}";

    public int StatisticCount { get; }

    /// <summary>Makes the metric of one of <see cref="Names"/>. The references are indexed by file, then by line.</summary>
    public static Metric Create(string name, IReadOnlyList<IReadOnlyList<string>> references, MetricOptions options) =>
        name switch
        {
            "bleu" => new Bleu(references, options),
            "chrf" => new Chrf(references, options),
            "ter" => new Ter(references),
            "nist" => new Nist(references, options),
            WordOrder.Difference or WordOrder.KeyStrokes => new WordOrder(name, references, options),
            WordSense.MetricName => new WordSense(references, options),
            _ => throw new MtcException($"'{name}' is not a metric. Choose from {string.Join(", ", Names)}."),
        };

    /// <summary>Overwrites the first <see cref="StatisticCount"/> statistics with those of one line's hypothesis.</summary>
    public abstract void Collect(int line, string hypothesis, Span<double> statistics);

    /// <summary>The score of summed statistics, which may be fractional. Higher is better, except for TER and word order. Does not allocate.</summary>
    public abstract double Score(ReadOnlySpan<double> statistics);

    /// <summary>Prepares every reference, and indexes them by line, then by file.</summary>
    protected static T[][] ByLine<T>(IReadOnlyList<IReadOnlyList<string>> references, Func<string, T> prepare) =>
        [
            .. Enumerable
                .Range(0, references[0].Count)
                .Select(line => references.Select(reference => prepare(reference[line])).ToArray()),
        ];
}
