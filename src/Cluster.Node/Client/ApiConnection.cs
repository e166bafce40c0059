using System.Net;
using System.Net.Http.Headers;
using System.Net.Http.Json;
using System.Net.Mime;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using Cluster.Engine;
using Cluster.Engine.Work;
using Cluster.Messages;
using Cluster.Node.Api;
using Cluster.Node.Storage;

namespace Cluster.Node.Client;

/// <summary>One request under <c>/api/v1</c>.</summary>
/// <param name="Method">The HTTP method.</param>
/// <param name="Route">The rest of the URL.</param>
/// <param name="Body">Makes the body anew for each attempt.</param>
internal sealed record ApiRequest(HttpMethod Method, string Route, Func<HttpContent>? Body = null)
{
    /// <summary>
    /// How long one attempt may take. A download has this long for its headers, and no limit on its body.
    /// </summary>
    public TimeSpan Timeout { get; init; } = TimeSpan.FromSeconds(60);
}

/// <summary>
/// Sends requests to a core node over HTTP, and repeats them as <see cref="RetryPolicy"/> allows. An error response is
/// thrown as the <see cref="RefusedException"/> that it was on the node.
/// </summary>
internal sealed class ApiConnection : IDisposable
{
    /// <summary>
    /// A larger body, or a stream, which may be of any size, is announced with <c>Expect: 100-continue</c>, so that the
    /// node can refuse it without receiving it. Up to the size of a manifest, that round trip is not worth its time.
    /// </summary>
    private const int LargestUnannouncedBody = Limits.ManifestBytes;

    private static readonly TimeSpan ConnectTimeout = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan DefaultRetryAfter = TimeSpan.FromSeconds(1);

    private readonly string _node;
    private readonly CancellationToken _cancellation;
    private readonly RetryPolicy _retries;
    private readonly HttpClient _http;

    public ApiConnection(ClusterTarget target, WorkContext work)
    {
        _node = $"{target.Url.Scheme}://{target.Url.Authority}{target.Url.AbsolutePath.TrimEnd('/')}";
        _cancellation = work.Cancellation;
        _retries = new RetryPolicy(_node, work);

        var handler = new SocketsHttpHandler
        {
            UseProxy = !target.Url.IsLoopback,
            AllowAutoRedirect = false,
            ConnectTimeout = ConnectTimeout,
        };
        handler.SslOptions.CertificateChainPolicy = target.Trust?.Policy();

        // Each request has a timeout of its own.
        _http = new HttpClient(handler)
        {
            BaseAddress = new Uri($"{_node}/api/v1/"),
            Timeout = Timeout.InfiniteTimeSpan,
        };
        if (target.Keys is not null)
        {
            _http.DefaultRequestHeaders.Authorization = new AuthenticationHeaderValue("Bearer", target.Keys.First);
        }
    }

    public void Dispose() => _http.Dispose();

    /// <summary>Sends a request whose response has no content.</summary>
    public Task SendAsync(ApiRequest request) => SendAsync(request, response => Task.FromResult(response.StatusCode));

    /// <summary>Sends a request whose response is JSON.</summary>
    public Task<T> SendAsync<T>(ApiRequest request, JsonTypeInfo<T> type) =>
        SendAsync(request, response => ReadJsonAsync(response, type));

    /// <summary>Sends a request, and gives <paramref name="read"/> its response once all of that has arrived.</summary>
    public Task<T> SendAsync<T>(ApiRequest request, Func<HttpResponseMessage, Task<T>> read) =>
        _retries.RunAsync(async () =>
        {
            using HttpResponseMessage response = await SendOnceAsync(request, HttpCompletionOption.ResponseContentRead);
            return await read(response);
        });

    /// <summary>Streams a response. Unlike other requests, one that breaks off in the middle is not repeated.</summary>
    public async Task DownloadAsync(string route, Stream destination)
    {
        var request = new ApiRequest(HttpMethod.Get, route);
        try
        {
            using HttpResponseMessage response = await _retries.RunAsync(() =>
                SendOnceAsync(request, HttpCompletionOption.ResponseHeadersRead)
            );
            await response.Content.CopyToAsync(destination, _cancellation);
        }
        catch (HttpRequestException e)
        {
            string cause = e.GetBaseException().Message.TrimEnd('.');
            throw new MtcException($"The transfer from {_node} broke off: {cause}. Run the command again.", e);
        }
    }

    /// <summary>The header gives either a length of time or a date.</summary>
    private static TimeSpan RetryAfterOf(HttpResponseMessage response) =>
        response.Headers.RetryAfter switch
        {
            { Delta: TimeSpan delay } => delay,
            { Date: DateTimeOffset date } => date - DateTimeOffset.UtcNow,
            _ => DefaultRetryAfter,
        };

    private async Task<HttpResponseMessage> SendOnceAsync(ApiRequest request, HttpCompletionOption completion)
    {
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(_cancellation);
        deadline.CancelAfter(request.Timeout);
        HttpContent? body = request.Body?.Invoke();
        using var message = new HttpRequestMessage(request.Method, request.Route) { Content = body };
        message.Headers.ExpectContinue = body is StreamContent || body?.Headers.ContentLength > LargestUnannouncedBody;

        HttpResponseMessage response = await _http.SendAsync(message, completion, deadline.Token);

        // Any response shows that the address is right, so that a later outage is worth waiting out.
        _retries.NoteAnswer();
        if (response.IsSuccessStatusCode)
        {
            return response;
        }

        using (response)
        {
            throw await ReadFailureAsync(response);
        }
    }

    /// <summary>The exception that an error response stands for.</summary>
    /// <exception cref="MtcException">
    /// The response is neither a node's error nor a proxy's word that the node is busy or away, so the address is
    /// probably not a node's.
    /// </exception>
    private async Task<Exception> ReadFailureAsync(HttpResponseMessage response)
    {
        // A node's own errors are always JSON, so any other comes from a proxy in front of it.
        bool isFromNode = response.Content.Headers.ContentType?.MediaType == MediaTypeNames.Application.Json;
        HttpStatusCode status = response.StatusCode;
        if (status == HttpStatusCode.TooManyRequests)
        {
            string reason = isFromNode ? await ReadErrorAsync(response) : "It has too many requests.";
            return new NodeBusyException(reason, RetryAfterOf(response));
        }

        bool nodeIsAway =
            status is HttpStatusCode.BadGateway or HttpStatusCode.ServiceUnavailable or HttpStatusCode.GatewayTimeout;
        if (nodeIsAway && !isFromNode)
        {
            return new RefusedException(RefusalKind.Unavailable, $"A proxy answers HTTP {(int)status} for it.");
        }

        return new RefusedException(RefusalStatus.ToKind(status), await ReadErrorAsync(response));
    }

    private async Task<string> ReadErrorAsync(HttpResponseMessage response)
    {
        ErrorInfo body = await ReadJsonAsync(response, ApiJson.Default.ErrorInfo);
        return body.Error;
    }

    private async Task<T> ReadJsonAsync<T>(HttpResponseMessage response, JsonTypeInfo<T> type)
    {
        try
        {
            return await response.Content.ReadFromJsonAsync(type) ?? throw new JsonException();
        }
        catch (JsonException e)
        {
            throw new MtcException(
                $"{_node} does not answer as an mtc core node does (HTTP {(int)response.StatusCode}). "
                    + "Give --cluster the --http URL of one.",
                e
            );
        }
    }
}
