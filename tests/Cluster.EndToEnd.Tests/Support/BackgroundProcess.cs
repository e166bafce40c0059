using System.Diagnostics;
using System.Text;

namespace Cluster.EndToEnd.Tests.Support;

/// <summary>
/// A process that runs beside the test, which can watch its standard error, signal it and wait for it. Disposing it
/// kills the process.
/// </summary>
internal class BackgroundProcess : IDisposable
{
    // This only turns a hang into a failure, so it is far longer than any wait should take.
    private static readonly TimeSpan Deadline = TimeSpan.FromMinutes(3);
    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(20);

    private readonly Process _process;
    private readonly Task<string> _output;
    private readonly StringBuilder _error = new();

    public BackgroundProcess(ProcessStartInfo start)
    {
        _process = Process.Start(start)!;
        _output = _process.StandardOutput.ReadToEndAsync();
        _process.ErrorDataReceived += (_, line) =>
        {
            lock (_error)
            {
                _error.AppendLine(line.Data);
            }
        };
        _process.BeginErrorReadLine();
    }

    public int Id => _process.Id;

    public bool HasExited => _process.HasExited;

    public bool HasSucceeded => _process.HasExited && _process.ExitCode == 0;

    public bool HasFailed => _process.HasExited && _process.ExitCode != 0;

    /// <summary>Standard error so far, which is where a node logs.</summary>
    public string Error
    {
        get
        {
            lock (_error)
            {
                return _error.ToString();
            }
        }
    }

    /// <summary>Waits for something that needs this process to run. Fails the test if the process ends first.</summary>
    public void WaitUntil(Func<bool> condition)
    {
        var waited = Stopwatch.StartNew();
        while (!condition())
        {
            // The process may have met the condition and ended since the check above, so it is checked again.
            Assert.True(!HasExited || condition(), $"The process ended first: {Error}");
            Assert.True(waited.Elapsed < Deadline, $"Waited in vain: {Error}");
            Thread.Sleep(PollInterval);
        }
    }

    /// <summary>Waits until standard error contains the text.</summary>
    public void WaitForLog(string text) => WaitUntil(() => Error.Contains(text, StringComparison.Ordinal));

    /// <summary>Waits until the process ends by itself.</summary>
    public Outcome WaitForExit()
    {
        WaitUntil(() => HasExited);

        // This also waits until the last line of standard error has been received.
        _process.WaitForExit();
        return new Outcome(_process.ExitCode, _output.Result, Error);
    }

    /// <summary>Sends a signal, such as TERM, STOP or CONT.</summary>
    public void Signal(string name)
    {
        const string Script = """kill -s "$0" "$1" """;
        Programs.Run($"sh -c {Script} {name} {Id}").Succeeded();
    }

    /// <summary>Ends the process with SIGKILL, which gives it no chance to tidy up.</summary>
    public void Kill()
    {
        _process.Kill();
        _process.WaitForExit();
    }

    public void Dispose()
    {
        Kill();
        _process.Dispose();
    }
}
