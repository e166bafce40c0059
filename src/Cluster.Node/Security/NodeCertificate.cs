using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Cluster.Engine;

namespace Cluster.Node.Security;

/// <summary>What a node shows to other nodes and to HTTP clients, and whom it trusts. The file names are those of a Kubernetes TLS secret.</summary>
internal sealed record NodeCertificate(X509Certificate2 Own, Trust Trust)
{
    public const string AuthorityFile = "ca.crt";
    public const string CertificateFile = "tls.crt";
    public const string KeyFile = "tls.key";

    private const string Remedy = "Give --tls a node's folder that `mtc certificates` wrote.";

    /// <summary>Refuses a certificate that the other nodes would refuse, because they could not tell this one why.</summary>
    public static NodeCertificate Load(string folder)
    {
        if (
            new[] { CertificateFile, KeyFile, AuthorityFile }.FirstOrDefault(name =>
                !File.Exists(Path.Combine(folder, name))
            ) is
            { } missing
        )
        {
            throw new MtcException($"{folder} has no {missing}. {Remedy}");
        }

        string path = Path.Combine(folder, CertificateFile);
        X509Certificate2 own = ReadPair(path, Path.Combine(folder, KeyFile), Remedy);
        var trust = new Trust(Path.Combine(folder, AuthorityFile));

        // Windows cannot use a key for TLS that was never in a store.
        return trust.Objection(own) is { } objection
            ? throw new MtcException(
                $"{path} {objection}. Make a new one with `mtc certificates`, and check this machine's clock."
            )
            : new NodeCertificate(
                OperatingSystem.IsWindows()
                    ? X509CertificateLoader.LoadPkcs12(own.Export(X509ContentType.Pkcs12), null)
                    : own,
                trust
            );
    }

    public static X509Certificate2 ReadPair(string certificate, string key, string remedy)
    {
        try
        {
            return X509Certificate2.CreateFromPemFile(certificate, key);
        }
        catch (Exception e) when (e is CryptographicException or ArgumentException)
        {
            throw new MtcException(
                $"{certificate} and {key} are not a certificate and its key in PEM form. {remedy}",
                e
            );
        }
    }
}
