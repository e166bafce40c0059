using System.Diagnostics;
using System.Text;

namespace Cluster.EndToEnd.Tests.Support;

/// <summary>Finds and runs any program. <see cref="Mtc"/> is the short way to run ours.</summary>
internal static class Programs
{
    // This only turns a hang into a failure, so it is far longer than any program needs.
    private static readonly TimeSpan Deadline = TimeSpan.FromMinutes(5);

    /// <summary>
    /// The path of a program on PATH or in <paramref name="otherFolders"/>. Skips the calling <c>[SkippableFact]</c> if
    /// there is none.
    /// </summary>
    public static string Find(string name, params string[] otherFolders)
    {
        string path = Environment.GetEnvironmentVariable("PATH") ?? "";
        string[] folders = [.. path.Split(Path.PathSeparator), .. otherFolders];
        string? found = folders.Select(folder => Path.Combine(folder, name)).FirstOrDefault(File.Exists);
        Skip.If(found is null, $"Needs the program {name}.");
        return found;
    }

    /// <summary>Describes a process with all three standard streams redirected, in UTF-8.</summary>
    /// <param name="command">The program, and then its arguments.</param>
    public static ProcessStartInfo Describe(CommandLine command) =>
        new(command.Words[0], command.Words.Skip(1))
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            StandardInputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false),
            StandardOutputEncoding = Encoding.UTF8,
            StandardErrorEncoding = Encoding.UTF8,
        };

    /// <summary>Runs a program to its end with an empty standard input.</summary>
    public static Outcome Run(CommandLine command) => Run(Describe(command));

    /// <summary>Runs a program to its end with the given standard input.</summary>
    public static Outcome Run(ProcessStartInfo start, string input = "")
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

        if (!process.WaitForExit(Deadline))
        {
            process.Kill(entireProcessTree: true);
            Assert.Fail($"{start.FileName} {string.Join(' ', start.ArgumentList)} did not end: {error.Result}");
        }

        return new Outcome(process.ExitCode, output.Result, error.Result);
    }
}
