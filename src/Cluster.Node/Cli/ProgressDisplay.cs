using System.Diagnostics;
using Cluster.Engine.Work;

namespace Cluster.Node.Cli;

/// <summary>
/// Shows long work on standard error: a bar with rate and time left on a terminal, and elsewhere a line for each stage
/// and one every so often. Work that ends within a moment shows nothing. Any thread may report.
/// </summary>
internal sealed class ProgressDisplay : IDisposable
{
    private const int BarWidth = 16;
    private const string EraseLine = "\r\e[K";

    private readonly bool _terminal =
        !Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb";
    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private readonly Lock _lock = new();
    private (string Name, double Start, long Done) _stage = ("", 0, 0);
    private string _shownStage = "";
    private double _shownAt;
    private bool _barShown;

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
            _stage = progress.Stage == _stage.Name ? _stage : (progress.Stage, now, progress.Done);
            double wait =
                progress.Stage != _shownStage ? 0
                : _terminal ? 0.1
                : 10;
            if (now < 0.5 || now - _shownAt < wait)
            {
                return;
            }

            (_shownStage, _shownAt, _barShown) = (progress.Stage, now, _terminal);
            string text = Describe(progress, (progress.Done - _stage.Done) / Math.Max(now - _stage.Start, 1e-3));
            Console.Error.Write(
                _terminal
                    ? EraseLine + text[..Math.Min(text.Length, Math.Max(40, Console.WindowWidth - 1))]
                    : text + "\n"
            );
        }
    }

    public void Note(string message)
    {
        lock (_lock)
        {
            Erase();
            Terminal.Note(message);
        }
    }

    public void Dispose()
    {
        lock (_lock)
        {
            Erase();
        }
    }

    private string Describe(WorkProgress progress, double rate)
    {
        string speed = rate > 0 ? $", {rate.ToString(rate < 10 ? "N1" : "N0", null)}/s" : "";
        if (progress.Total <= 0)
        {
            return progress.Done > 0 ? $"{progress.Stage}: {progress.Done:N0} {progress.Unit}{speed}" : progress.Stage;
        }

        int filled = (int)Math.Clamp(BarWidth * progress.Done / progress.Total, 0, BarWidth);
        string bar = _terminal ? $" [{new string('#', filled)}{new string('-', BarWidth - filled)}]" : ":";
        double left = Math.Ceiling((progress.Total - progress.Done) / rate);
        string time =
            rate <= 0 ? ""
            : left < 120 ? $", {left:F0} s left"
            : $", {left / 60:F0} min left";
        return $"{progress.Stage}{bar} {progress.Done:N0}/{progress.Total:N0} {progress.Unit}{speed}{time}";
    }

    private void Erase()
    {
        if (_barShown)
        {
            Console.Error.Write(EraseLine);
            _barShown = false;
        }
    }
}
