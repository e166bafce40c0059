using System.Diagnostics;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace Cluster.EndToEnd.Tests.Nodes;

/// <summary>A running <c>mtc node</c> on free loopback ports.</summary>
internal sealed partial class NodeProcess : Background
{
    private readonly string[] _args;

    public NodeProcess(ProcessStartInfo start)
        : base(start) => _args = [.. start.ArgumentList];

    /// <summary>What other nodes join. Waits until the node is ready.</summary>
    public string Address => Ready().Groups["join"].Value;

    /// <summary>What clients call. Waits until the node is ready.</summary>
    public string Url => Ready().Groups["http"].Value;

    /// <summary>A core node with one thread, if it is a worker too.</summary>
    public static NodeProcess Core(string data, params string[] options) =>
        Start([
            "--data",
            data,
            "--listen",
            "127.0.0.1:0",
            "--http",
            "http://127.0.0.1:0",
            "--threads",
            "1",
            .. options,
        ]);

    public static NodeProcess Worker(string data, params string[] join) =>
        Start(["--role", "worker", "--data", data, "--threads", "1", "--join", .. join]);

    /// <summary>Starts a core node that has ended again, on the ports that it had.</summary>
    public NodeProcess Again() =>
        new(
            Mtc.Describe(
                "dotnet",
                _args.Select(arg =>
                    arg switch
                    {
                        "127.0.0.1:0" => Address,
                        "http://127.0.0.1:0" => Url,
                        _ => arg,
                    }
                )
            )
        );

    /// <summary>Calls <c>mtc</c> with this node as <c>--cluster</c>.</summary>
    public Outcome Run(params string[] args) => Mtc.Run([.. args, "--cluster", Url]);

    /// <summary>Reads a route under /api/v1, which is quick enough to poll.</summary>
    public JsonElement Get(string route)
    {
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        return JsonElement.Parse(http.GetStringAsync($"{Url}/api/v1/{route}").Result);
    }

    /// <summary>The tasks done by the node at <paramref name="address"/>.</summary>
    public long TasksDone(string address) =>
        Get("status")
            .GetProperty("members")
            .EnumerateArray()
            .Where(member => member.GetProperty("address").GetString() == address)
            .Sum(member => member.GetProperty("tasks_done").GetInt64());

    private static NodeProcess Start(string[] options) => new(Mtc.Describe("dotnet", [Mtc.Dll, "node", .. options]));

    [GeneratedRegex(@"Ready\. Nodes join at (?<join>\S+)\.( HTTP is at (?<http>\S+)\.)?")]
    private static partial Regex Greeting();

    private Match Ready()
    {
        Until(() => Greeting().IsMatch(Error));
        return Greeting().Match(Error);
    }
}
