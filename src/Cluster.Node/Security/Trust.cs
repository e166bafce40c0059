using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Cluster.Engine;

namespace Cluster.Node.Security;

/// <summary>The authorities in one PEM file, and no others: the machine's own roots do not count.</summary>
internal sealed class Trust
{
    private readonly X509Certificate2Collection _authorities = [];

    public Trust(string path)
    {
        try
        {
            _authorities.ImportFromPemFile(path);
        }
        catch (CryptographicException)
        {
            _authorities.Clear();
        }

        if (_authorities.Count == 0)
        {
            throw new MtcException(
                $"{path} holds no certificate in PEM form. Give the {NodeCertificate.AuthorityFile} that `mtc certificates` wrote."
            );
        }
    }

    /// <summary>Nothing is fetched: a private authority publishes no lists, and a stranger's certificate could name any URL.</summary>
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

    /// <summary>Why <paramref name="certificate"/> is not a node's, or null if it is. A node both calls and answers, so it needs both uses.</summary>
    public string? Objection(X509Certificate2? certificate)
    {
        if (certificate is null)
        {
            return "is missing";
        }

        using var chain = new X509Chain { ChainPolicy = Policy() };
        chain.ChainPolicy.ApplicationPolicy.Add(new Oid(Authority.ServerUse));
        chain.ChainPolicy.ApplicationPolicy.Add(new Oid(Authority.ClientUse));
        return Build(chain, certificate)
            ? null
            : chain.ChainStatus.Aggregate(X509ChainStatusFlags.NoError, (all, one) => all | one.Status) switch
            {
                X509ChainStatusFlags.NotTimeValid => "has expired or is not valid yet",
                X509ChainStatusFlags.NotValidForUsage => "is not for both server and client authentication",
                _ => "is from another authority",
            };
    }

    private static bool Build(X509Chain chain, X509Certificate2 certificate)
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
