using Cluster.Node.Cli;
using Cluster.Node.Hosting;
using Cluster.Node.Http;
using Cluster.Node.Networking;
using Cluster.Node.Security;

namespace Cluster.Node.Tests.Security;

/// <summary>Which nodes may start. The check opens no socket, so these addresses are never used.</summary>
public sealed class ExposureTests
{
    /// <param name="listen">The value of --listen.</param>
    /// <param name="advertise">The value of --advertise.</param>
    /// <param name="url">The value of --http.</param>
    /// <param name="has">Any of "tls", "key", "short" for a key that is too short, and "insecure".</param>
    /// <param name="refusal">Part of the error, or null if the node may start.</param>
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
        using var authority = CertificateAuthority.Open(folder.Root);
        authority.Issue(folder["node"], ["node"]);
        string[] given = has.Split(' ');
        var node = new NodeSettings("", 1)
        {
            Listen = NodeAddress.TryParse(listen)!,
            Advertise = NodeAddress.TryParse(advertise ?? ""),
            Certificate = given.Contains("tls") ? NodeCertificate.Load(folder["node"]) : null,
        };
        var uri = new Uri(url);
        var http = new HttpSettings(NodeAddress.TryParse(uri.Authority)!, Https: uri.Scheme == "https")
        {
            Keys = KeysOf(given),
        };

        void Check() => Exposure.Check(node, http, insecure: given.Contains("insecure"));

        if (refusal is null)
        {
            Check();
        }
        else
        {
            Assert.Contains(refusal, Assert.Throws<UsageException>(Check).Message, StringComparison.Ordinal);
        }
    }

    private static ApiKeys? KeysOf(string[] given)
    {
        if (given.Contains("key"))
        {
            return ApiKeys.Of(ApiKeys.NewKey());
        }

        return given.Contains("short") ? ApiKeys.Of("short") : null;
    }
}
