using System.Security.Cryptography.X509Certificates;

namespace Cluster.EndToEnd.Tests.Operation;

/// <summary>
/// Calls a node over HTTP as a script would. It sends paths and headers exactly as they are given, so that a test can
/// send bad ones, and it returns an error's status instead of throwing.
/// </summary>
internal sealed class HttpCaller : IDisposable
{
    private static readonly UriCreationOptions AsGiven = new() { DangerousDisablePathAndQueryCanonicalization = true };

    private readonly string _url;
    private readonly HttpClient _http;

    /// <param name="url">The node's URL.</param>
    /// <param name="authorityFile">For https, the certificate of the one authority to trust.</param>
    public HttpCaller(string url, string? authorityFile = null)
    {
        var handler = new SocketsHttpHandler { UseProxy = false };
        if (authorityFile is not null)
        {
            handler.SslOptions.CertificateChainPolicy = TrustingOnly(authorityFile);
        }

        _url = url;
        _http = new HttpClient(handler);
    }

    public static X509ChainPolicy TrustingOnly(string authorityFile) =>
        new()
        {
            TrustMode = X509ChainTrustMode.CustomRootTrust,
            RevocationMode = X509RevocationMode.NoCheck,
            CustomTrustStore = { X509CertificateLoader.LoadCertificateFromFile(authorityFile) },
        };

    public HttpAnswer Get(string path, HttpHeader? header = null) => Send(HttpMethod.Get, path, body: null, header);

    public HttpAnswer Put(string path, string body) => Send(HttpMethod.Put, path, new StringContent(body));

    public HttpAnswer Send(HttpMethod method, string path, HttpContent? body = null, HttpHeader? header = null)
    {
        using var request = new HttpRequestMessage(method, new Uri(_url + path, AsGiven)) { Content = body };
        if (header is not null)
        {
            request.Headers.TryAddWithoutValidation(header.Name, header.Value);
        }

        using HttpResponseMessage response = _http.Send(request);
        using var reader = new StreamReader(response.Content.ReadAsStream());
        return new HttpAnswer((int)response.StatusCode, reader.ReadToEnd(), response.Headers.RetryAfter?.Delta);
    }

    /// <summary>The status of a GET, or null if nothing listens.</summary>
    public int? TryGetStatus(string path)
    {
        try
        {
            return Get(path).Status;
        }
        catch (HttpRequestException)
        {
            return null;
        }
    }

    public void Dispose() => _http.Dispose();
}
