using System.Diagnostics;
using System.Text;

namespace Cluster.EndToEnd.Tests;

/// <summary>How a finished process ended and what it wrote.</summary>
internal sealed record Outcome(int Status, string Output, string Error)
{
    public string[] Lines => Output.Split('\n')[..^1];

    public Outcome Succeeded()
    {
        Assert.True(Status == 0, $"Exit status {Status}: {Error}");
        return this;
    }
}

/// <summary>Runs the built <c>mtc</c> as a process of its own.</summary>
internal static class Mtc
{
    /// <summary>The variable <c>TESTED_MTC</c> names another build's <c>mtc.dll</c>, such as a published one.</summary>
    public static string Dll { get; } =
        Environment.GetEnvironmentVariable("TESTED_MTC") ?? Path.Combine(AppContext.BaseDirectory, "mtc.dll");

    /// <summary>Describes a process with all three standard streams redirected, in UTF-8.</summary>
    public static ProcessStartInfo Describe(string program, params IEnumerable<string> args) =>
        new(program, args)
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            StandardInputEncoding = new UTF8Encoding(false),
            StandardOutputEncoding = Encoding.UTF8,
            StandardErrorEncoding = Encoding.UTF8,
        };

    public static Process Start(params string[] args) => Process.Start(Describe("dotnet", [Dll, .. args]))!;

    public static Outcome Run(params string[] args) => Pipe("", args);

    public static Outcome Pipe(string input, params string[] args) => Finish(Describe("dotnet", [Dll, .. args]), input);

    /// <summary>Runs any program to its end. The deadline only turns a hang into a failure.</summary>
    public static Outcome Finish(ProcessStartInfo start, string input = "")
    {
        using Process process = Process.Start(start)!;
        Task<string> output = process.StandardOutput.ReadToEndAsync();
        Task<string> error = process.StandardError.ReadToEndAsync();
        try
        {
            process.StandardInput.Write(input);
            process.StandardInput.Close();
        }
        catch (IOException)
        {
            // A refused call ends before it reads its input.
        }

        if (!process.WaitForExit(TimeSpan.FromMinutes(5)))
        {
            process.Kill(entireProcessTree: true);
            Assert.Fail($"{start.FileName} {string.Join(' ', start.ArgumentList)} did not end: {error.Result}");
        }

        return new Outcome(process.ExitCode, output.Result, error.Result);
    }
}
