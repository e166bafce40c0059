using System.Globalization;
using System.Security.Cryptography.X509Certificates;

namespace Cluster.EndToEnd.Tests.Operation;

/// <summary>An answer over HTTP.</summary>
internal sealed record Answer(int Status, string Body, TimeSpan? RetryAfter)
{
    /// <summary>The value of one series, in an answer from /metrics.</summary>
    public double Metric(string series) =>
        double.Parse(
            Assert
                .Single(Body.Replace("{}", "", StringComparison.Ordinal).Split('\n'), line =>
                    line.StartsWith($"{series} ", StringComparison.Ordinal)
                )
                .Split(' ')[1],
            CultureInfo.InvariantCulture
        );
}

/// <summary>Calls a node as a script would, trusting the authority in the file <paramref name="ca"/> for https.</summary>
internal sealed class Caller(string url, string? ca = null) : IDisposable
{
    private readonly HttpClient _http = new(
        new SocketsHttpHandler
        {
            UseProxy = false,
            SslOptions = { CertificateChainPolicy = ca is null ? null : Trusting(ca) },
        }
    );

    public static X509ChainPolicy Trusting(string ca) =>
        new()
        {
            TrustMode = X509ChainTrustMode.CustomRootTrust,
            RevocationMode = X509RevocationMode.NoCheck,
            CustomTrustStore = { X509CertificateLoader.LoadCertificateFromFile(ca) },
        };

    public Answer Get(string path, params (string Name, string Value)[] headers) =>
        Send(HttpMethod.Get, path, null, headers);

    public Answer Send(HttpMethod method, string path, HttpContent? body, params (string Name, string Value)[] headers)
    {
        using var request = new HttpRequestMessage(
            method,
            new Uri(url + path, new UriCreationOptions { DangerousDisablePathAndQueryCanonicalization = true })
        )
        {
            Content = body,
        };
        foreach ((string name, string value) in headers)
        {
            request.Headers.TryAddWithoutValidation(name, value);
        }

        using HttpResponseMessage response = _http.Send(request);
        return new Answer(
            (int)response.StatusCode,
            new StreamReader(response.Content.ReadAsStream()).ReadToEnd(),
            response.Headers.RetryAfter?.Delta
        );
    }

    /// <summary>The status, or 0 if nothing listens.</summary>
    public int Probe(string path)
    {
        try
        {
            return Get(path).Status;
        }
        catch (HttpRequestException)
        {
            return 0;
        }
    }

    public void Dispose() => _http.Dispose();
}
