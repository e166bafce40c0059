using System.Diagnostics;
using System.Globalization;
using System.Net;
using System.Net.Sockets;
using System.Text;

namespace Cluster.EndToEnd.Tests.Nodes;

/// <summary>An <c>mtc</c> process that runs beside the test, and is killed when it is disposed.</summary>
internal class Background : IDisposable
{
    private readonly StringBuilder _error = new();
    private readonly Task<string> _output;

    public Background(params string[] args)
        : this(Mtc.Describe("dotnet", [Mtc.Dll, .. args])) { }

    public Background(ProcessStartInfo start)
    {
        Process = Process.Start(start)!;
        _output = Process.StandardOutput.ReadToEndAsync();
        Process.ErrorDataReceived += (_, line) =>
        {
            lock (_error)
            {
                _error.AppendLine(line.Data);
            }
        };
        Process.BeginErrorReadLine();
    }

    public Process Process { get; }

    /// <summary>Standard error so far.</summary>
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

    public static int FreePort()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }

    /// <summary>Waits for something that the process brings about. The deadline only turns a hang into a failure.</summary>
    public void Until(Func<bool> condition)
    {
        for (var waited = Stopwatch.StartNew(); !condition(); Thread.Sleep(20))
        {
            Assert.True(!Process.HasExited || condition(), $"The process ended first: {Error}");
            Assert.True(waited.Elapsed < TimeSpan.FromMinutes(3), $"Waited in vain: {Error}");
        }
    }

    public Outcome Finish()
    {
        Until(() => Process.HasExited);
        Process.WaitForExit();
        return new Outcome(Process.ExitCode, _output.Result, Error);
    }

    /// <summary>Sends a signal, such as TERM, STOP or CONT.</summary>
    public void Signal(string name) =>
        Mtc.Finish(
                Mtc.Describe(
                    "sh",
                    "-c",
                    "kill -s \"$0\" \"$1\"",
                    name,
                    Process.Id.ToString(CultureInfo.InvariantCulture)
                )
            )
            .Succeeded();

    /// <summary>SIGKILL.</summary>
    public void Kill()
    {
        Process.Kill();
        Process.WaitForExit();
    }

    public void Dispose()
    {
        Kill();
        Process.Dispose();
    }
}
