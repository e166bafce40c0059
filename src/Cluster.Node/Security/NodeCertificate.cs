using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Cluster.Engine;

namespace Cluster.Node.Security;

/// <summary>
/// What the folder of <c>--tls</c> holds. Its file names are those of a Kubernetes TLS secret.
/// </summary>
/// <param name="Own">What the node shows to other nodes and to HTTP clients, with its private key.</param>
/// <param name="Trust">The authorities whose nodes it accepts.</param>
internal sealed record NodeCertificate(X509Certificate2 Own, TrustedAuthorities Trust)
{
    public const string AuthorityFile = "ca.crt";
    public const string CertificateFile = "tls.crt";
    public const string KeyFile = "tls.key";

    private const string Remedy = "Give --tls a node's folder that `mtc certificates` wrote.";

    /// <summary>
    /// Refuses a certificate that the other nodes would refuse, because they could not tell this one why.
    /// </summary>
    public static NodeCertificate Load(string folder)
    {
        string certificatePath = RequireFile(folder, CertificateFile);
        string keyPath = RequireFile(folder, KeyFile);
        string authorityPath = RequireFile(folder, AuthorityFile);
        X509Certificate2 own = ReadPair(certificatePath, keyPath, Remedy);
        var trust = new TrustedAuthorities(authorityPath);
        if (trust.WhyNotTrusted(own) is { } objection)
        {
            throw new MtcException(
                $"{certificatePath} {objection}. "
                    + "Make a new one with `mtc certificates`, and check this machine's clock."
            );
        }

        if (OperatingSystem.IsWindows())
        {
            // Windows cannot use a key for TLS that was never in a store, and loading it as PKCS #12 puts it in one.
            own = X509CertificateLoader.LoadPkcs12(own.Export(X509ContentType.Pkcs12), password: null);
        }

        return new NodeCertificate(own, trust);
    }

    /// <summary>Reads a certificate and its private key from PEM files. An error ends with the remedy.</summary>
    public static X509Certificate2 ReadPair(string certificatePath, string keyPath, string remedy)
    {
        try
        {
            return X509Certificate2.CreateFromPemFile(certificatePath, keyPath);
        }
        catch (Exception e) when (e is CryptographicException or ArgumentException)
        {
            throw new MtcException(
                $"{certificatePath} and {keyPath} are not a certificate and its key in PEM form. {remedy}",
                e
            );
        }
    }

    private static string RequireFile(string folder, string name)
    {
        string path = Path.Combine(folder, name);
        if (!File.Exists(path))
        {
            throw new MtcException($"{folder} has no {name}. {Remedy}");
        }

        return path;
    }
}
