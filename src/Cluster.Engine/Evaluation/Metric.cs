namespace Cluster.Engine.Evaluation;

/// <summary>
/// A measure of translations, such as BLEU, bound to one set of references. Each line of output gives a fixed number of
/// statistics, and the score of a corpus is a function of their sums. So tuning and significance tests can swap lines
/// in and out without reading text again. Thread-safe.
/// </summary>
internal abstract class Metric
{
    private readonly string _settings;

    /// <param name="name">One of <see cref="Names"/>.</param>
    /// <param name="references">The references, indexed by file and then by line.</param>
    /// <param name="lowercase">Whether the metric ignores case.</param>
    /// <param name="settings">The metric's own part of its <see cref="Signature"/>.</param>
    /// <param name="statisticCount">How many statistics a line gives.</param>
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
        string casing = lowercase ? "lc" : "mixed";
        _settings = $"nrefs:{references.Count}|case:{casing}|{settings}";
    }

    /// <summary>The metrics that are reported unless others are asked for.</summary>
    public static IReadOnlyList<string> DefaultNames { get; } = ["bleu", "chrf", "ter", "nist"];

    public static IReadOnlyList<string> Names { get; } =
    [.. DefaultNames, WordOrder.DifferenceName, WordOrder.KeyStrokesName, WordSense.MetricName];

    public string Name { get; }

    /// <summary>
    /// The settings behind a score, in sacreBLEU's notation. Scores are comparable when their signatures are equal.
    /// </summary>
    public string Signature => $"{_settings}|version:mtc-{typeof(Metric).Assembly.GetName().Version?.ToString(3)}";

    public int StatisticCount { get; }

    /// <summary>
    /// Makes the metric of one of <see cref="Names"/>. The references are indexed by file, then by line.
    /// </summary>
    public static Metric Create(string name, IReadOnlyList<IReadOnlyList<string>> references, MetricOptions options) =>
        name switch
        {
            "bleu" => new Bleu(references, options),
            "chrf" => new Chrf(references, options),
            "ter" => new Ter(references),
            "nist" => new Nist(references, options),
            WordOrder.DifferenceName or WordOrder.KeyStrokesName => new WordOrder(name, references, options),
            WordSense.MetricName => new WordSense(references, options),
            _ => throw new MtcException($"'{name}' is not a metric. Choose from {string.Join(", ", Names)}."),
        };

    /// <summary>
    /// Overwrites the first <see cref="StatisticCount"/> statistics with those of one line's hypothesis.
    /// </summary>
    public abstract void Collect(int line, string hypothesis, Span<double> statistics);

    /// <summary>
    /// The score of summed statistics, which may be fractional. Higher is better, except for TER and word order. Does
    /// not allocate.
    /// </summary>
    public abstract double Score(ReadOnlySpan<double> statistics);

    /// <summary>Prepares every reference, and indexes them by line, then by file.</summary>
    protected static T[][] ByLine<T>(IReadOnlyList<IReadOnlyList<string>> references, Func<string, T> prepare)
    {
        var byLine = new T[references[0].Count][];
        for (int line = 0; line < byLine.Length; line++)
        {
            byLine[line] = [.. references.Select(file => prepare(file[line]))];
        }

        return byLine;
    }
}
