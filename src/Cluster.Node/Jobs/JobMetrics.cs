using System.Diagnostics.Metrics;

namespace Cluster.Node.Jobs;

/// <summary>What workers and coordinators count for <c>/metrics</c>. No label holds a job, a model or users' text, so the series are few.</summary>
internal sealed class JobMetrics
{
    public const string MeterName = "mtc";

    public const string Failed = "failed";
    public const string Expired = "expired";
    public const string Released = "released";

    private readonly Counter<long> _words;
    private readonly Counter<long> _lines;
    private readonly Counter<long> _retries;
    private readonly Histogram<double> _taskTime;
    private long _wordsDone;

    public JobMetrics()
    {
        // The runtime keeps a meter until the process ends, and the exporter adds up those of a node's memberships.
        var meter = new Meter(MeterName);
        _words = meter.CreateCounter<long>(
            "mtc_translated_words",
            description: "Source words that this node translated, as spaces divide them."
        );
        _lines = meter.CreateCounter<long>("mtc_translated_lines", description: "Lines that this node translated.");
        _retries = meter.CreateCounter<long>(
            "mtc_task_retries",
            description: "Tasks that this node's coordinators took back to hand out again."
        );
        _taskTime = meter.CreateHistogram(
            "mtc_task_duration",
            "s",
            "A decoding thread's time on one task.",
            null,
            new InstrumentAdvice<double>
            {
                HistogramBucketBoundaries = [0.003, 0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30, 100],
            }
        );

        // Prometheus sees no increase in a series that starts above zero.
        _words.Add(0);
        _lines.Add(0);
        Array.ForEach([Failed, Expired, Released], reason => _retries.Add(0, Reason(reason)));
    }

    public long WordsDone => Interlocked.Read(ref _wordsDone);

    /// <summary>A task ran to its end on this node. Only translation tasks have <paramref name="lines"/>.</summary>
    public void Ran(IReadOnlyList<string> lines, TimeSpan time)
    {
        _taskTime.Record(
            time.TotalSeconds,
            new KeyValuePair<string, object?>("kind", lines.Count > 0 ? TranslationKind.Name : TuningKind.Name)
        );
        Translated(lines);
    }

    public void Translated(IReadOnlyList<string> lines)
    {
        int words = lines.Sum(CountWords);
        _lines.Add(lines.Count);
        _words.Add(words);
        Interlocked.Add(ref _wordsDone, words);
    }

    /// <summary>A task was taken back from its worker. Without a <paramref name="reason"/> it is done, and will not run again.</summary>
    public void Retried(string? reason)
    {
        if (reason is not null)
        {
            _retries.Add(1, Reason(reason));
        }
    }

    private static KeyValuePair<string, object?> Reason(string reason) => new("reason", reason);

    private static int CountWords(string line)
    {
        int words = 0;
        for (int index = 0; index < line.Length; index++)
        {
            words += !char.IsWhiteSpace(line[index]) && (index == 0 || char.IsWhiteSpace(line[index - 1])) ? 1 : 0;
        }

        return words;
    }
}
