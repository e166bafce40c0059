using System.Diagnostics;

namespace Cluster.EndToEnd.Tests.Nodes;

/// <summary>A real PostgreSQL of the test's own, on a free loopback port. Skips the calling <c>[SkippableFact]</c> if none is installed.</summary>
internal sealed class Postgres : IDisposable
{
    public const string Password = "p@ss/word";

    private readonly string _programs = FindPrograms();
    private readonly TempFolder _folder = new();
    private readonly int _port = Background.FreePort();

    public Postgres()
    {
        string passwordFile = _folder.Write("password", Password);
        if (Environment.IsPrivilegedProcess)
        {
            Mtc.Finish(Mtc.Describe("chown", "-R", "nobody", _folder.Root)).Succeeded();
        }

        Run("initdb", "--username=mtc", $"--pwfile={passwordFile}", "--auth=scram-sha-256", "--no-sync", "--no-locale", "--encoding=UTF8").Succeeded();
        Control("start").Succeeded();
    }

    public string Url => $"postgres://mtc:{Uri.EscapeDataString(Password)}@127.0.0.1:{_port}/postgres";

    public string ConnectionString => $"Host=127.0.0.1;Port={_port};Username=mtc;Password={Password};Database=postgres";

    /// <summary>Stops the server as a crash would, and starts it again.</summary>
    public void Restart() => Control("restart").Succeeded();

    public void Dispose()
    {
        Control("stop");
        _folder.Dispose();
    }

    private static string FindPrograms()
    {
        const string Debian = "/usr/lib/postgresql";
        IEnumerable<string> folders = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
            .Concat(Directory.Exists(Debian) ? Directory.GetDirectories(Debian).Select(version => Path.Combine(version, "bin")) : []);
        string? found = folders.FirstOrDefault(folder => File.Exists(Path.Combine(folder, "initdb")));
        Skip.If(found is null, $"Needs PostgreSQL's initdb, on PATH or under {Debian}.");
        return found;
    }

    private Outcome Control(string action) => Run(
        "pg_ctl", action, "--wait", "--mode=immediate", $"--log={_folder["log"]}", $"--options=-p {_port} -c listen_addresses=127.0.0.1 -c unix_socket_directories=''");

    /// <summary>PostgreSQL refuses to run as root.</summary>
    private Outcome Run(string program, params string[] args)
    {
        ProcessStartInfo start = Mtc.Describe(Path.Combine(_programs, program), [$"--pgdata={_folder["data"]}", .. args]);
        start.WorkingDirectory = _folder.Root;
        start.UserName = Environment.IsPrivilegedProcess ? "nobody" : null;
        return Mtc.Finish(start);
    }
}
