using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Cluster.Engine;

namespace Cluster.Node.Security;

/// <summary>
/// A cluster's own certificate authority, kept in a folder. Whoever holds a certificate from it may join the cluster.
/// All its keys are ECDSA keys on the curve P-256.
/// </summary>
/// <param name="own">The authority's self-signed certificate, with its private key.</param>
internal sealed class CertificateAuthority(X509Certificate2 own) : IDisposable
{
    public const string KeyFile = "ca.key";

    /// <summary>The object identifier of the extended key usage for TLS servers.</summary>
    public const string ServerUse = "1.3.6.1.5.5.7.3.1";

    /// <summary>The object identifier of the extended key usage for TLS clients.</summary>
    public const string ClientUse = "1.3.6.1.5.5.7.3.2";

    private const int AuthorityYears = 10;

    /// <summary>The longest life that Apple's systems accept for a server's certificate.</summary>
    private const int NodeDays = 825;

    private const int LongestCommonName = 64;
    private const int SerialNumberBytes = 16;
    private const string Remedy =
        "Restore the authority's two files, or name a new folder and give every node a new certificate.";

    /// <summary>Certificates start a day early, for machines whose clocks are behind.</summary>
    private static DateTime Yesterday => DateTime.UtcNow.AddDays(-1);

    /// <summary>Reads the folder's authority, or makes one if it has none.</summary>
    public static CertificateAuthority Open(string folder)
    {
        string certificatePath = Path.Combine(folder, NodeCertificate.AuthorityFile);
        string keyPath = Path.Combine(folder, KeyFile);
        if (File.Exists(certificatePath) != File.Exists(keyPath))
        {
            throw new MtcException($"{folder} has only one of {NodeCertificate.AuthorityFile} and {KeyFile}. {Remedy}");
        }

        if (!File.Exists(certificatePath))
        {
            Create(certificatePath, keyPath);
        }

        X509Certificate2 certificate = NodeCertificate.ReadPair(certificatePath, keyPath, Remedy);
        if (!CanIssue(certificate))
        {
            throw new MtcException($"{certificatePath} has expired, or is not an authority that mtc made. {Remedy}");
        }

        return new CertificateAuthority(certificate);
    }

    /// <summary>
    /// Writes a node's folder for <c>--tls</c>, and returns when its certificate ends. HTTP clients check the
    /// <paramref name="hosts"/>, and nodes do not.
    /// </summary>
    public DateTimeOffset Issue(string folder, IReadOnlyList<string> hosts)
    {
        using ECDsa key = NewKey();
        CertificateRequest request = NewRequest(hosts[0], key, isAuthority: false);
        request.CertificateExtensions.Add(AlternativeNames(hosts));
        request.CertificateExtensions.Add(
            new X509EnhancedKeyUsageExtension([new Oid(ServerUse), new Oid(ClientUse)], critical: false)
        );
        request.CertificateExtensions.Add(
            X509AuthorityKeyIdentifierExtension.CreateFromCertificate(
                own,
                includeKeyIdentifier: true,
                includeIssuerAndSerial: false
            )
        );

        // A certificate's life must lie within its authority's.
        DateTime start = Later(Yesterday, own.NotBefore.ToUniversalTime());
        DateTime end = Earlier(start.AddDays(NodeDays), own.NotAfter.ToUniversalTime());
        byte[] serialNumber = RandomNumberGenerator.GetBytes(SerialNumberBytes);
        using X509Certificate2 certificate = request.Create(own, start, end, serialNumber);
        PrivateFile.Write(Path.Combine(folder, NodeCertificate.KeyFile), key.ExportPkcs8PrivateKeyPem());
        PrivateFile.Write(Path.Combine(folder, NodeCertificate.CertificateFile), certificate.ExportCertificatePem());
        PrivateFile.Write(Path.Combine(folder, NodeCertificate.AuthorityFile), own.ExportCertificatePem());
        return end;
    }

    public void Dispose() => own.Dispose();

    private static void Create(string certificatePath, string keyPath)
    {
        // The random suffix tells authorities apart when a file holds several.
        string name = $"mtc authority {RandomNumberGenerator.GetHexString(8, lowercase: true)}";
        using ECDsa key = NewKey();
        CertificateRequest request = NewRequest(name, key, isAuthority: true);
        using X509Certificate2 certificate = request.CreateSelfSigned(
            Yesterday,
            DateTime.UtcNow.AddYears(AuthorityYears)
        );
        PrivateFile.Write(keyPath, key.ExportPkcs8PrivateKeyPem());
        PrivateFile.Write(certificatePath, certificate.ExportCertificatePem());
    }

    private static bool CanIssue(X509Certificate2 certificate)
    {
        bool isAuthority = certificate
            .Extensions.OfType<X509BasicConstraintsExtension>()
            .Any(constraints => constraints.CertificateAuthority);
        return isAuthority && certificate.NotAfter > DateTime.Now && certificate.GetECDsaPublicKey() is not null;
    }

    private static ECDsa NewKey() => ECDsa.Create(ECCurve.NamedCurves.nistP256);

    /// <summary>An authority may sign nodes' certificates, but not those of further authorities.</summary>
    private static CertificateRequest NewRequest(string name, ECDsa key, bool isAuthority)
    {
        var subject = new X500DistinguishedNameBuilder();
        subject.AddCommonName(name[..Math.Min(name.Length, LongestCommonName)]);
        var request = new CertificateRequest(subject.Build(), key, HashAlgorithmName.SHA256);
        request.CertificateExtensions.Add(
            new X509BasicConstraintsExtension(
                isAuthority,
                hasPathLengthConstraint: isAuthority,
                pathLengthConstraint: 0,
                critical: true
            )
        );
        X509KeyUsageFlags usage = isAuthority ? X509KeyUsageFlags.KeyCertSign : X509KeyUsageFlags.DigitalSignature;
        request.CertificateExtensions.Add(new X509KeyUsageExtension(usage, critical: true));
        request.CertificateExtensions.Add(new X509SubjectKeyIdentifierExtension(request.PublicKey, critical: false));
        return request;
    }

    /// <summary>The names under which https clients may call the node: its hosts, and loopback.</summary>
    private static X509Extension AlternativeNames(IReadOnlyList<string> hosts)
    {
        var names = new SubjectAlternativeNameBuilder();
        foreach (string host in hosts.Union(["localhost", "127.0.0.1", "::1"]))
        {
            if (IPAddress.TryParse(host, out IPAddress? address))
            {
                names.AddIpAddress(address);
            }
            else
            {
                names.AddDnsName(host);
            }
        }

        return names.Build();
    }

    private static DateTime Later(DateTime first, DateTime second) => first > second ? first : second;

    private static DateTime Earlier(DateTime first, DateTime second) => first < second ? first : second;
}
