using System.Diagnostics;
using Cluster.EndToEnd.Tests.Faults;

namespace Cluster.EndToEnd.Tests.Nodes;

/// <summary>A real PostgreSQL of the test's own, on a free loopback port. Skips the calling <c>[SkippableFact]</c> if none is installed.</summary>
internal sealed class Postgres : IDisposable
{
    public const string Password = "p@ss/word";

    private readonly string _programs = FindPrograms();
    private readonly TempFolder _folder = new();
    private readonly Network? _network;

    public Postgres(Network? network = null)
    {
        (_network, Port) = (network, network?.NewPort() ?? Background.FreePort());
        string passwordFile = _folder.Write("password", Password);
        if (Environment.IsPrivilegedProcess)
        {
            Mtc.Finish(Mtc.Describe("chown", "-R", "nobody", _folder.Root)).Succeeded();
        }

        Run(
                "initdb",
                "--username=mtc",
                $"--pwfile={passwordFile}",
                "--auth=scram-sha-256",
                "--no-sync",
                "--no-locale",
                "--encoding=UTF8"
            )
            .Succeeded();
        Control("start").Succeeded();
    }

    public int Port { get; }

    public string Url => $"postgres://mtc:{Uri.EscapeDataString(Password)}@127.0.0.1:{Port}/postgres";

    public string ConnectionString => $"Host=127.0.0.1;Port={Port};Username=mtc;Password={Password};Database=postgres";

    /// <summary>Reaches the server from outside its network.</summary>
    public string SocketConnectionString =>
        ConnectionString.Replace("127.0.0.1", _folder.Root, StringComparison.Ordinal);

    /// <summary>Stops the server as a crash would, and starts it again.</summary>
    public void Restart(TimeSpan outage = default)
    {
        Control("stop").Succeeded();
        Thread.Sleep(outage);
        Control("start").Succeeded();
    }

    /// <summary>Runs one of the server's client programs, such as pg_dump.</summary>
    public Outcome Tool(string program, params string[] args) =>
        Mtc.Finish(Mtc.Describe(Path.Combine(_programs, program), args));

    public void Dispose()
    {
        Control("stop");
        _folder.Dispose();
    }

    public static string FindPrograms()
    {
        const string Debian = "/usr/lib/postgresql";
        string initdb = Programs.Find(
            "initdb",
            Directory.Exists(Debian)
                ? [.. Directory.GetDirectories(Debian).Select(version => Path.Combine(version, "bin"))]
                : []
        );

        // A folder on PATH may have links to only some of the programs.
        return Path.GetDirectoryName(File.ResolveLinkTarget(initdb, returnFinalTarget: true)?.FullName ?? initdb)!;
    }

    public Outcome Control(string action) =>
        Run(
            "pg_ctl",
            action,
            "--wait",
            "--mode=immediate",
            $"--log={_folder["log"]}",
            $"--options=-p {Port} -c listen_addresses=127.0.0.1 -c unix_socket_directories='{_folder.Root}'"
        );

    /// <summary>PostgreSQL refuses to run as root.</summary>
    private Outcome Run(string program, params string[] args)
    {
        ProcessStartInfo start = Mtc.Describe(
            Path.Combine(_programs, program),
            [$"--pgdata={_folder["data"]}", .. args]
        );
        start.WorkingDirectory = _folder.Root;
        start.UserName = Environment.IsPrivilegedProcess ? "nobody" : null;
        return Mtc.Finish(_network?.Enter(start) ?? start);
    }
}
