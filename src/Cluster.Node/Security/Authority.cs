using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Cluster.Engine;

namespace Cluster.Node.Security;

/// <summary>A cluster's own certificate authority, kept in a folder. Whoever holds a certificate from it may join the cluster.</summary>
internal sealed class Authority(X509Certificate2 own) : IDisposable
{
    public const string KeyFile = "ca.key";
    public const string ServerUse = "1.3.6.1.5.5.7.3.1";
    public const string ClientUse = "1.3.6.1.5.5.7.3.2";

    // The longest that Apple's systems accept for a server.
    private const int NodeDays = 825;

    /// <summary>Reads the folder's authority, or makes one if it has none.</summary>
    public static Authority Open(string folder)
    {
        const string Remedy =
            "Restore the authority's two files, or name a new folder and give every node a new certificate.";
        (string certificate, string key) = (
            Path.Combine(folder, NodeCertificate.AuthorityFile),
            Path.Combine(folder, KeyFile)
        );
        if (File.Exists(certificate) != File.Exists(key))
        {
            throw new MtcException($"{folder} has only one of {NodeCertificate.AuthorityFile} and {KeyFile}. {Remedy}");
        }

        if (!File.Exists(certificate))
        {
            using var secret = ECDsa.Create(ECCurve.NamedCurves.nistP256);
            CertificateRequest request = Request(
                $"mtc authority {RandomNumberGenerator.GetHexString(8, lowercase: true)}",
                secret,
                X509KeyUsageFlags.KeyCertSign
            );
            using X509Certificate2 made = request.CreateSelfSigned(
                DateTimeOffset.UtcNow.AddDays(-1),
                DateTimeOffset.UtcNow.AddYears(10)
            );
            PrivateFile.Write(key, secret.ExportPkcs8PrivateKeyPem());
            PrivateFile.Write(certificate, made.ExportCertificatePem());
        }

        X509Certificate2 read = NodeCertificate.ReadPair(certificate, key, Remedy);
        return
            read.NotAfter > DateTime.Now
            && read.GetECDsaPublicKey() is not null
            && read.Extensions.OfType<X509BasicConstraintsExtension>().Any(limits => limits.CertificateAuthority)
            ? new Authority(read)
            : throw new MtcException($"{certificate} has expired, or is not an authority that mtc made. {Remedy}");
    }

    /// <summary>Writes a folder for <c>--tls</c>, and returns when its certificate ends. HTTP clients check the <paramref name="hosts"/>, and nodes do not.</summary>
    public DateTimeOffset Issue(string folder, IReadOnlyList<string> hosts)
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

        using var secret = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        CertificateRequest request = Request(hosts[0], secret, X509KeyUsageFlags.DigitalSignature);
        request.CertificateExtensions.Add(names.Build());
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

        // It starts a day early, for machines whose clocks are behind.
        DateTime start = new[] { DateTime.UtcNow.AddDays(-1), own.NotBefore.ToUniversalTime() }.Max();
        DateTime end = new[] { start.AddDays(NodeDays), own.NotAfter.ToUniversalTime() }.Min();
        using X509Certificate2 made = request.Create(own, start, end, RandomNumberGenerator.GetBytes(16));
        PrivateFile.Write(Path.Combine(folder, NodeCertificate.KeyFile), secret.ExportPkcs8PrivateKeyPem());
        PrivateFile.Write(Path.Combine(folder, NodeCertificate.CertificateFile), made.ExportCertificatePem());
        PrivateFile.Write(Path.Combine(folder, NodeCertificate.AuthorityFile), own.ExportCertificatePem());
        return end;
    }

    public void Dispose() => own.Dispose();

    private static CertificateRequest Request(string name, ECDsa key, X509KeyUsageFlags use)
    {
        var subject = new X500DistinguishedNameBuilder();
        subject.AddCommonName(name[..Math.Min(name.Length, 64)]);
        var request = new CertificateRequest(subject.Build(), key, HashAlgorithmName.SHA256);
        bool signsOthers = use == X509KeyUsageFlags.KeyCertSign;
        request.CertificateExtensions.Add(
            new X509BasicConstraintsExtension(
                signsOthers,
                hasPathLengthConstraint: signsOthers,
                pathLengthConstraint: 0,
                critical: true
            )
        );
        request.CertificateExtensions.Add(new X509KeyUsageExtension(use, critical: true));
        request.CertificateExtensions.Add(new X509SubjectKeyIdentifierExtension(request.PublicKey, critical: false));
        return request;
    }
}
