using System.Diagnostics.Metrics;

namespace Cluster.Node.Jobs;

/// <summary>
/// What a node's worker and coordinators count for <c>/metrics</c>. No label holds a job, a model or users' text, so
/// there are only a few series. Thread-safe.
/// </summary>
internal sealed class JobMetrics
{
    public const string MeterName = "mtc";

    // The reasons why a task runs again: it threw, its lease ran out, or its worker handed it back.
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
        // The meter is never disposed. A node that joins its cluster again makes another of the same name, and the
        // exporter adds them up, so the counts go on.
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
            unit: "s",
            description: "A decoding thread's time on one task.",
            tags: null,
            new InstrumentAdvice<double>
            {
                HistogramBucketBoundaries = [0.003, 0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30, 100],
            }
        );

        // Prometheus misses the first increase of a series that it has not seen at zero.
        _words.Add(0);
        _lines.Add(0);
        foreach (string reason in new[] { Failed, Expired, Released })
        {
            _retries.Add(0, Label("reason", reason));
        }
    }

    /// <summary>The histogram of tasks' times, for whoever wants to listen to this node's alone.</summary>
    public Instrument TaskTime => _taskTime;

    /// <summary>The source words that this node has translated, for its status.</summary>
    public long WordsDone => Interlocked.Read(ref _wordsDone);

    /// <summary>A task ran to its end on this node.</summary>
    /// <param name="kind">The <see cref="IJobKind.Name"/> of its job.</param>
    /// <param name="lines">The lines that it translated. A task of a planned job has none.</param>
    /// <param name="time">How long its thread worked on it.</param>
    public void CountTask(string kind, IReadOnlyList<string> lines, TimeSpan time)
    {
        _taskTime.Record(time.TotalSeconds, Label("kind", kind));
        CountTranslated(lines);
    }

    public void CountTranslated(IReadOnlyList<string> lines)
    {
        int words = lines.Sum(CountWords);
        _lines.Add(lines.Count);
        _words.Add(words);
        Interlocked.Add(ref _wordsDone, words);
    }

    /// <summary>A task was taken back from its worker, to be handed out again.</summary>
    public void CountRetry(string reason) => _retries.Add(1, Label("reason", reason));

    private static KeyValuePair<string, object?> Label(string name, string value) => new(name, value);

    private static int CountWords(string line)
    {
        int words = 0;
        bool wasInWord = false;
        foreach (char character in line)
        {
            bool isInWord = !char.IsWhiteSpace(character);
            if (isInWord && !wasInWord)
            {
                words++;
            }

            wasInWord = isInWord;
        }

        return words;
    }
}
