using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Cluster.Engine;
using Cluster.Node.Security;

namespace Cluster.Node.Tests.Security;

/// <summary>Each test starts with two authorities, "ours" and "theirs", and a node "first" of each.</summary>
public sealed class CertificateTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public CertificateTests()
    {
        Issue("ours", "first");
        Issue("theirs", "first");
    }

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void OnlyACurrentNodeCertificateOfOurAuthorityIsTrusted()
    {
        Issue("ours", "later");
        TrustedAuthorities trust = NodeCertificate.Load(_folder["ours/first"]).Trust;

        Assert.Null(trust.WhyNotTrusted(NodeCertificate.Load(_folder["ours/later"]).Own));
        Assert.Equal("is missing", trust.WhyNotTrusted(null));
        Assert.Equal(
            "is from another authority",
            trust.WhyNotTrusted(NodeCertificate.Load(_folder["theirs/first"]).Own)
        );
        Assert.Equal(
            "is not for both server and client authentication",
            trust.WhyNotTrusted(Signed(hours: 1, CertificateAuthority.ServerUse))
        );
        Assert.Equal(
            "has expired or is not valid yet",
            trust.WhyNotTrusted(Signed(hours: -1, CertificateAuthority.ServerUse, CertificateAuthority.ClientUse))
        );
    }

    [Fact]
    public void TwoAuthoritiesInOneFileAreBothTrusted()
    {
        File.AppendAllText(_folder["ours/ca.crt"], File.ReadAllText(_folder["theirs/ca.crt"]));
        var trust = new TrustedAuthorities(_folder["ours/ca.crt"]);
        Assert.All(["ours/first", "theirs/first"], node =>
            Assert.Null(trust.WhyNotTrusted(NodeCertificate.Load(_folder[node]).Own))
        );
    }

    [Theory]
    [InlineData("tls.key", "theirs/first/tls.key", "not a certificate and its key")]
    [InlineData("tls.crt", "ours/first/tls.key", "not a certificate and its key")]
    [InlineData("ca.crt", "theirs/ca.crt", "is from another authority")]
    [InlineData("ca.crt", "ours/first/tls.key", "holds no certificate")]
    public void AMixedUpFolderIsRefused(string file, string replacement, string reason)
    {
        File.Copy(_folder[replacement], _folder[$"ours/first/{file}"], overwrite: true);

        MtcException refusal = Assert.Throws<MtcException>(() => NodeCertificate.Load(_folder["ours/first"]));

        Assert.Contains(reason, refusal.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void AnAuthorityThatLostItsKeyIsNotReplaced()
    {
        File.Delete(_folder["ours/ca.key"]);
        string[] before = Folders.Contents(_folder["ours"]);
        Assert.Throws<MtcException>(() => Issue("ours", "first"));
        Assert.Equal(before, Folders.Contents(_folder["ours"]));
    }

    private void Issue(string authority, string node)
    {
        using var opened = CertificateAuthority.Open(_folder[authority]);
        opened.Issue(_folder[$"{authority}/{node}"], [node]);
    }

    /// <summary>A certificate from our authority that allows these uses, and ends that many hours from now.</summary>
    private X509Certificate2 Signed(int hours, params string[] uses)
    {
        using var authority = X509Certificate2.CreateFromPemFile(_folder["ours/ca.crt"], _folder["ours/ca.key"]);
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest("CN=other", key, HashAlgorithmName.SHA256);
        request.CertificateExtensions.Add(
            new X509EnhancedKeyUsageExtension([.. uses.Select(use => new Oid(use))], critical: false)
        );
        return request.Create(
            authority,
            DateTimeOffset.UtcNow.AddHours(-2),
            DateTimeOffset.UtcNow.AddHours(hours),
            [1]
        );
    }
}
