using Cluster.Node.Cli;
using Cluster.Node.Hosting;
using Cluster.Node.Http;
using Cluster.Node.Networking;
using Cluster.Node.Security;

namespace Cluster.Node.Tests.Security;

/// <summary>The check opens no socket, so these addresses are never used.</summary>
public sealed class ExposureTests
{
    [Theory]
    [InlineData("127.0.0.1:1", null, "http://127.0.0.1:1", "", null)]
    [InlineData("192.0.2.1:1", null, "http://127.0.0.1:1", "key", "must prove who they are")]
    [InlineData("node.invalid:1", null, "http://127.0.0.1:1", "", "must prove who they are")]
    [InlineData("127.0.0.1:1", "192.0.2.1:1", "http://127.0.0.1:1", "", "must prove who they are")]
    [InlineData("0.0.0.0:1", "127.0.0.1:1", "http://127.0.0.1:1", "", "must prove who they are")]
    [InlineData("192.0.2.1:1", null, "http://127.0.0.1:1", "tls", null)]
    [InlineData("0.0.0.0:1", null, "http://127.0.0.1:1", "tls", "--advertise")]
    [InlineData("127.0.0.1:1", null, "https://0.0.0.0:1", "tls", "need a key")]
    [InlineData("127.0.0.1:1", null, "http://0.0.0.0:1", "tls key", "clear text")]
    [InlineData("127.0.0.1:1", null, "https://0.0.0.0:1", "key", "needs a certificate")]
    [InlineData("127.0.0.1:1", null, "https://0.0.0.0:1", "tls short", "at least 16")]
    [InlineData("0.0.0.0:1", "192.0.2.1:1", "https://0.0.0.0:1", "tls key", null)]
    [InlineData("192.0.2.1:1", null, "http://0.0.0.0:1", "insecure", null)]
    public void AnAddressBeyondLoopbackNeedsItsProtection(
        string listen,
        string? advertise,
        string url,
        string has,
        string? refusal
    )
    {
        using var folder = new TempFolder();
        using var authority = Authority.Open(folder.Root);
        authority.Issue(folder["node"], ["node"]);
        string[] given = has.Split(' ');
        var node = new NodeSettings("", 1)
        {
            Listen = NodeAddress.TryParse(listen)!,
            Advertise = NodeAddress.TryParse(advertise ?? ""),
            Certificate = given.Contains("tls") ? NodeCertificate.Load(folder["node"]) : null,
        };
        var http = new HttpSettings(NodeAddress.TryParse(new Uri(url).Authority)!, new Uri(url).Scheme == "https")
        {
            Keys =
                given.Contains("key") ? ApiKeys.Of(ApiKeys.NewKey())
                : given.Contains("short") ? ApiKeys.Of("short")
                : null,
        };

        Exception? thrown = Record.Exception(() => Exposure.Check(node, http, given.Contains("insecure")));

        Assert.Equal(refusal is null ? null : typeof(UsageException), thrown?.GetType());
        Assert.Contains(refusal ?? "", thrown?.Message ?? "", StringComparison.Ordinal);
    }
}
