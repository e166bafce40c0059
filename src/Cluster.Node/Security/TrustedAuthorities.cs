using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Cluster.Engine;

namespace Cluster.Node.Security;

/// <summary>
/// Checks certificates against the authorities in one PEM file, and no others: the machine's own do not count.
/// </summary>
internal sealed class TrustedAuthorities
{
    private readonly X509Certificate2Collection _authorities = [];

    public TrustedAuthorities(string path)
    {
        try
        {
            _authorities.ImportFromPemFile(path);
        }
        catch (CryptographicException)
        {
            // A damaged file is reported as an empty one is.
            _authorities.Clear();
        }

        if (_authorities.Count == 0)
        {
            throw new MtcException(
                $"{path} holds no certificate in PEM form. "
                    + $"Give the {NodeCertificate.AuthorityFile} that `mtc certificates` wrote."
            );
        }
    }

    /// <summary>
    /// A policy that trusts these authorities alone. It fetches nothing, because a private authority publishes no
    /// revocation lists, and a stranger's certificate could name any URL.
    /// </summary>
    public X509ChainPolicy Policy()
    {
        var policy = new X509ChainPolicy
        {
            TrustMode = X509ChainTrustMode.CustomRootTrust,
            RevocationMode = X509RevocationMode.NoCheck,
            DisableCertificateDownloads = true,
        };
        policy.CustomTrustStore.AddRange(_authorities);
        return policy;
    }

    /// <summary>
    /// Why a certificate is not that of one of the cluster's nodes, in words that follow "its certificate". Null if it
    /// is one.
    /// </summary>
    public string? WhyNotTrusted(X509Certificate2? certificate)
    {
        if (certificate is null)
        {
            return "is missing";
        }

        // A node both calls and answers, so its certificate must allow both.
        using var chain = new X509Chain { ChainPolicy = Policy() };
        chain.ChainPolicy.ApplicationPolicy.Add(new Oid(CertificateAuthority.ServerUse));
        chain.ChainPolicy.ApplicationPolicy.Add(new Oid(CertificateAuthority.ClientUse));
        if (TryBuild(chain, certificate))
        {
            return null;
        }

        X509ChainStatusFlags faults = X509ChainStatusFlags.NoError;
        foreach (X509ChainStatus status in chain.ChainStatus)
        {
            faults |= status.Status;
        }

        return faults switch
        {
            X509ChainStatusFlags.NotTimeValid => "has expired or is not valid yet",
            X509ChainStatusFlags.NotValidForUsage => "is not for both server and client authentication",
            _ => "is from another authority",
        };
    }

    private static bool TryBuild(X509Chain chain, X509Certificate2 certificate)
    {
        try
        {
            return chain.Build(certificate);
        }
        catch (InvalidOperationException e)
        {
            // .NET looks for the user's own certificates even when they do not count.
            throw new MtcException($"Cannot check certificates: {e.Message} Set the variable HOME.", e);
        }
    }
}
