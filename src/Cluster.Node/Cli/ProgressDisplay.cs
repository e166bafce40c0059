using System.Diagnostics;
using Cluster.Engine.Work;

namespace Cluster.Node.Cli;

/// <summary>
/// Shows long work on standard error. A terminal gets one line that is drawn again and again, with a bar, the rate and
/// the time left. A file or a pipe gets a plain line for each stage, and another every so often. Work that ends within
/// a moment shows nothing. Any thread may report. Disposing erases the bar, so do that before printing results.
/// </summary>
internal sealed class ProgressDisplay : IDisposable
{
    private const int BarWidth = 16;
    private const int LeastLineWidth = 40;
    private const string EraseLine = "\r\e[K";

    private const double SecondsBeforeFirstShowing = 0.5;
    private const double SecondsBetweenBars = 0.1;
    private const double SecondsBetweenPlainLines = 10;
    private const double LongestTimeInSeconds = 120;

    // A rate is never measured over less time than this, which keeps it finite.
    private const double ShortestMeasuredSeconds = 1e-3;

    private readonly bool _isTerminal =
        !Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb";
    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private readonly Lock _lock = new();
    private StageStart _stage = new(Name: "", Seconds: 0, Done: 0);
    private string _shownStage = "";
    private double _shownAtSeconds;
    private bool _isBarOnScreen;

    /// <summary>The same context, but with its progress shown nowhere.</summary>
    public static WorkContext WithoutProgress(WorkContext work) => work with { Progress = _ => { } };

    /// <summary>A context whose progress and notes come here.</summary>
    public WorkContext Work(int threads) =>
        new()
        {
            Threads = threads,
            Progress = Report,
            Note = Note,
        };

    public void Report(WorkProgress progress)
    {
        lock (_lock)
        {
            double now = _clock.Elapsed.TotalSeconds;
            if (progress.Stage != _stage.Name)
            {
                _stage = new StageStart(progress.Stage, now, progress.Done);
            }

            if (IsTimeToShow(now))
            {
                double rate = (progress.Done - _stage.Done) / Math.Max(now - _stage.Seconds, ShortestMeasuredSeconds);
                Show(Describe(progress, rate));
                _shownStage = progress.Stage;
                _shownAtSeconds = now;
            }
        }
    }

    /// <summary>Writes a warning in place of the bar, which the next report draws again below it.</summary>
    public void Note(string message)
    {
        lock (_lock)
        {
            EraseBar();
            Terminal.Note(message);
        }
    }

    public void Dispose()
    {
        lock (_lock)
        {
            EraseBar();
        }
    }

    private static string DescribeRate(double perSecond)
    {
        if (perSecond <= 0)
        {
            return "";
        }

        return perSecond < 10 ? $", {perSecond:N1}/s" : $", {perSecond:N0}/s";
    }

    private static string DescribeTimeLeft(WorkProgress progress, double perSecond)
    {
        if (perSecond <= 0)
        {
            return "";
        }

        double seconds = Math.Ceiling((progress.Total - progress.Done) / perSecond);
        return seconds < LongestTimeInSeconds ? $", {seconds:F0} s left" : $", {seconds / 60:F0} min left";
    }

    private static string DrawBar(WorkProgress progress)
    {
        int filled = (int)Math.Clamp(BarWidth * progress.Done / progress.Total, 0, BarWidth);
        return $"[{new string('#', filled)}{new string('-', BarWidth - filled)}]";
    }

    private bool IsTimeToShow(double now)
    {
        if (now < SecondsBeforeFirstShowing)
        {
            return false;
        }

        double interval = _isTerminal ? SecondsBetweenBars : SecondsBetweenPlainLines;
        return _stage.Name != _shownStage || now - _shownAtSeconds >= interval;
    }

    private string Describe(WorkProgress progress, double perSecond)
    {
        string rate = DescribeRate(perSecond);
        bool isTotalKnown = progress.Total > 0;
        if (!isTotalKnown)
        {
            return progress.Done > 0 ? $"{progress.Stage}: {progress.Done:N0} {progress.Unit}{rate}" : progress.Stage;
        }

        string head = _isTerminal ? $"{progress.Stage} {DrawBar(progress)}" : $"{progress.Stage}:";
        string timeLeft = DescribeTimeLeft(progress, perSecond);
        return $"{head} {progress.Done:N0}/{progress.Total:N0} {progress.Unit}{rate}{timeLeft}";
    }

    private void Show(string line)
    {
        if (!_isTerminal)
        {
            Console.Error.Write(line + "\n");
            return;
        }

        // A line that wrapped could not be erased whole.
        int width = Math.Max(LeastLineWidth, Console.WindowWidth - 1);
        Console.Error.Write(EraseLine + line[..Math.Min(line.Length, width)]);
        _isBarOnScreen = true;
    }

    private void EraseBar()
    {
        if (_isBarOnScreen)
        {
            Console.Error.Write(EraseLine);
            _isBarOnScreen = false;
        }
    }

    /// <summary>The first report of a stage, from which its rate is measured.</summary>
    private readonly record struct StageStart(string Name, double Seconds, long Done);
}
