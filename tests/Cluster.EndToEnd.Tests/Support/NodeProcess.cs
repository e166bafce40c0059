using System.Diagnostics;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace Cluster.EndToEnd.Tests.Support;

/// <summary>A running <c>mtc node</c>. It chooses free loopback ports, which the test reads from its log.</summary>
internal sealed partial class NodeProcess(ProcessStartInfo start) : BackgroundProcess(start)
{
    private const string AnyAddress = "127.0.0.1:0";
    private const string AnyUrl = "http://127.0.0.1:0";

    private readonly string[] _command = [start.FileName, .. start.ArgumentList];

    /// <summary>What other nodes join. Waits until the node is ready.</summary>
    public string Address => WaitForReadyLine().Groups["join"].Value;

    /// <summary>What clients call. Waits until the node is ready.</summary>
    public string Url => WaitForReadyLine().Groups["http"].Value;

    /// <summary>Starts a node with the given data folder and one decoding thread.</summary>
    public static NodeProcess Start(string data, CommandLine options) =>
        new(Mtc.Describe($"node --data {data} --threads 1 {options}"));

    /// <summary>Starts a core node, which is a worker too unless the options say <c>--role core</c>.</summary>
    public static NodeProcess StartCore(string data, CommandLine? options = null) =>
        Start(data, $"--listen {AnyAddress} --http {AnyUrl} {options}");

    /// <summary>Starts a worker that joins the node at an address.</summary>
    public static NodeProcess StartWorker(string data, string join, CommandLine? options = null) =>
        Start(data, $"--role worker --join {join} {options}");

    /// <summary>Starts a core node that has ended again, with the same options and on the ports that it had.</summary>
    public NodeProcess StartAgain() => new(Programs.Describe($"{_command.Select(WithChosenPort)}"));

    /// <summary>Runs an <c>mtc</c> command with this node as its <c>--cluster</c>.</summary>
    public Outcome Run(CommandLine call) => Mtc.Run($"{call} --cluster {Url}");

    /// <summary>Starts an <c>mtc</c> command with this node as its <c>--cluster</c>.</summary>
    public BackgroundProcess StartClient(CommandLine call) => Mtc.StartInBackground($"{call} --cluster {Url}");

    /// <summary>Reads a route under /api/v1. Unlike running a command, this is quick enough to poll.</summary>
    public JsonElement Get(string route)
    {
        using HttpClient http = Loopback.NewHttpClient();
        return JsonElement.Parse(http.GetStringAsync($"{Url}/api/v1/{route}").Result);
    }

    /// <summary>The members of the cluster, as this node sees them.</summary>
    public JsonElement[] Members() => Get("status").Items("members");

    /// <summary>How many tasks a node has done, as this node sees it. It is 0 until that node has joined.</summary>
    public int TasksDoneBy(NodeProcess node)
    {
        string address = node.Address;
        return Members().Where(member => member.Text("address") == address).Sum(member => member.Whole("tasks_done"));
    }

    [GeneratedRegex(@"Ready\. Nodes join at (?<join>\S+)\.( HTTP is at (?<http>\S+)\.)?")]
    private static partial Regex ReadyLine();

    private Match WaitForReadyLine()
    {
        WaitUntil(() => ReadyLine().IsMatch(Error));
        return ReadyLine().Match(Error);
    }

    private string WithChosenPort(string argument) =>
        argument switch
        {
            AnyAddress => Address,
            AnyUrl => Url,
            _ => argument,
        };
}
