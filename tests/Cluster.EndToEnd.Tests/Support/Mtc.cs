using System.Diagnostics;

namespace Cluster.EndToEnd.Tests.Support;

/// <summary>Runs the built <c>mtc</c> as a process of its own.</summary>
internal static class Mtc
{
    /// <summary>The variable <c>TESTED_MTC</c> names another build's <c>mtc.dll</c>, such as a published one.</summary>
    public static string Dll { get; } =
        Environment.GetEnvironmentVariable("TESTED_MTC") ?? Path.Combine(AppContext.BaseDirectory, "mtc.dll");

    /// <summary>Describes the process without starting it, so that the caller can first set its variables.</summary>
    public static ProcessStartInfo Describe(CommandLine call) => Programs.Describe($"dotnet {Dll} {call}");

    /// <summary>Runs it to its end with an empty standard input.</summary>
    public static Outcome Run(CommandLine call) => Pipe("", call);

    /// <summary>Runs it to its end with the given standard input.</summary>
    public static Outcome Pipe(string input, CommandLine call) => Programs.Run(Describe(call), input);

    /// <summary>Starts it, and leaves its standard streams to the caller.</summary>
    public static Process Start(CommandLine call) => Process.Start(Describe(call))!;

    public static BackgroundProcess StartInBackground(CommandLine call) => new(Describe(call));
}
