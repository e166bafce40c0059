using System.Diagnostics;

namespace Cluster.EndToEnd.Tests.Support;

/// <summary>
/// A real PostgreSQL server of the test's own, on a free loopback port. Skips the calling <c>[SkippableFact]</c> if
/// none is installed.
/// </summary>
internal sealed class Postgres : IDisposable
{
    /// <summary>It has characters that a URL must escape.</summary>
    public const string Password = "p@ss/word";

    /// <summary>The options of <c>initdb</c> for a server that asks for passwords and is quick to make.</summary>
    public const string InitOptions = "--auth=scram-sha-256 --no-sync --no-locale --encoding=UTF8";

    // Debian keeps the server's programs off PATH, in a folder for each version under this one.
    private const string DebianFolder = "/usr/lib/postgresql";

    private readonly string _programs = FindPrograms();
    private readonly TempFolder _folder = new();
    private readonly PrivateNetwork? _network;

    /// <summary>Makes a database and starts the server, inside <paramref name="network"/> if one is given.</summary>
    public Postgres(PrivateNetwork? network = null)
    {
        _network = network;
        Port = network?.NewPort() ?? Loopback.FreePort();
        string passwordFile = _folder.Write("password", Password);
        if (Environment.IsPrivilegedProcess)
        {
            Programs.Run($"chown -R nobody {_folder.Root}").Succeeded();
        }

        RunAsServer("initdb", $"--username=mtc --pwfile={passwordFile} {InitOptions.Split(' ')}").Succeeded();
        Start();
    }

    public int Port { get; }

    public string Url => $"postgres://mtc:{Uri.EscapeDataString(Password)}@127.0.0.1:{Port}/postgres";

    public string ConnectionString => ConnectionStringFor("127.0.0.1");

    /// <summary>Reaches the server through its Unix socket, which also works from outside its network.</summary>
    public string SocketConnectionString => ConnectionStringFor(_folder.Root);

    /// <summary>The folder that holds the server's programs.</summary>
    public static string FindPrograms()
    {
        string[] versions = Directory.Exists(DebianFolder) ? Directory.GetDirectories(DebianFolder) : [];
        string initdb = Programs.Find("initdb", [.. versions.Select(version => Path.Combine(version, "bin"))]);

        // A folder on PATH may have links to only some of the programs.
        FileSystemInfo? linked = File.ResolveLinkTarget(initdb, returnFinalTarget: true);
        return Path.GetDirectoryName(linked?.FullName ?? initdb)!;
    }

    public void Start() => Control("start").Succeeded();

    /// <summary>Stops the server as a crash would.</summary>
    public void Stop() => Control("stop").Succeeded();

    public void Restart(TimeSpan outage = default)
    {
        Stop();
        Thread.Sleep(outage);
        Start();
    }

    /// <summary>Runs one of PostgreSQL's client programs, such as pg_dump, and expects it to succeed.</summary>
    public void RunTool(string program, CommandLine arguments) =>
        Programs.Run($"{Path.Combine(_programs, program)} {arguments}").Succeeded();

    public void Dispose()
    {
        // A test that failed may have left the server stopped, so this need not succeed.
        Control("stop");
        _folder.Dispose();
    }

    private string ConnectionStringFor(string host) =>
        $"Host={host};Port={Port};Username=mtc;Password={Password};Database=postgres";

    private Outcome Control(string action)
    {
        string serverOptions = $"-p {Port} -c listen_addresses=127.0.0.1 -c unix_socket_directories='{_folder.Root}'";
        string log = _folder["log"];
        return RunAsServer("pg_ctl", $"{action} --wait --mode=immediate --log={log} --options={serverOptions}");
    }

    /// <summary>Runs a program on the server's data folder, in the server's network and as the server's user.</summary>
    private Outcome RunAsServer(string program, CommandLine arguments)
    {
        string path = Path.Combine(_programs, program);
        ProcessStartInfo start = Programs.Describe($"{path} --pgdata={_folder["data"]} {arguments}");
        start.WorkingDirectory = _folder.Root;

        // PostgreSQL refuses to run as root.
        start.UserName = Environment.IsPrivilegedProcess ? "nobody" : null;
        return Programs.Run(_network?.Enter(start) ?? start);
    }
}
