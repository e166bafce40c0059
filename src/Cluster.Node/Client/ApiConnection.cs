using System.Diagnostics;
using System.Net;
using System.Net.Http.Headers;
using System.Net.Http.Json;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using Cluster.Engine;
using Cluster.Engine.Work;
using Cluster.Messages;
using Cluster.Node.Api;
using Cluster.Node.Http;
using Cluster.Node.Storage;

namespace Cluster.Node.Client;

/// <summary>
/// Sends requests to a core node. A node that has answered once is waited for when it goes away, because its jobs
/// survive a restart. One that never answered is more likely a wrong URL, which is reported at once. One that
/// says it is busy is asked again when it says so.
/// </summary>
internal sealed class ApiConnection : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(60);
    private static readonly TimeSpan BusyPatience = TimeSpan.FromMinutes(10);

    private readonly HttpClient _http;
    private readonly WorkContext _work;
    private readonly string _node;
    private bool _answered;
    private int _waiting;

    public ApiConnection(ClusterTarget target, WorkContext work)
    {
        _work = work;
        _node = $"{target.Url.Scheme}://{target.Url.Authority}{target.Url.AbsolutePath.TrimEnd('/')}";
        var handler = new SocketsHttpHandler
        {
            UseProxy = !target.Url.IsLoopback,
            AllowAutoRedirect = false,
            ConnectTimeout = TimeSpan.FromSeconds(10),
        };
        handler.SslOptions.CertificateChainPolicy = target.Trust?.Policy();
        _http = new HttpClient(handler)
        {
            BaseAddress = new Uri($"{_node}/api/v1/"),
            Timeout = Timeout.InfiniteTimeSpan,
        };
        _http.DefaultRequestHeaders.Authorization = target.Keys is null
            ? null
            : new AuthenticationHeaderValue("Bearer", target.Keys.First);
    }

    public void Dispose() => _http.Dispose();

    public Task<T> JsonAsync<T>(
        HttpMethod method,
        string route,
        JsonTypeInfo<T> type,
        Func<HttpContent>? body = null,
        bool slow = false
    ) => SendAsync(method, route, body, response => ReadAsync(response, type), slow);

    /// <summary>Streams a response. Unlike other requests, one that breaks off in the middle is not repeated.</summary>
    public async Task CopyAsync(string route, Stream destination)
    {
        try
        {
            using HttpResponseMessage response = await RepeatAsync(() =>
                SendOnceAsync(HttpMethod.Get, route, null, Patience, HttpCompletionOption.ResponseHeadersRead)
            );
            await response.Content.CopyToAsync(destination, _work.Cancellation);
        }
        catch (HttpRequestException e)
        {
            throw new MtcException(
                $"The transfer from {_node} broke off: {e.GetBaseException().Message.TrimEnd('.')}. Run the command again.",
                e
            );
        }
    }

    /// <summary>A <paramref name="slow"/> request has no deadline.</summary>
    public Task<T> SendAsync<T>(
        HttpMethod method,
        string route,
        Func<HttpContent>? body,
        Func<HttpResponseMessage, Task<T>> read,
        bool slow = false
    ) =>
        RepeatAsync(async () =>
        {
            using HttpResponseMessage response = await SendOnceAsync(
                method,
                route,
                body,
                slow ? Timeout.InfiniteTimeSpan : Patience,
                HttpCompletionOption.ResponseContentRead
            );
            return await read(response);
        });

    private async Task<T> ReadAsync<T>(HttpResponseMessage response, JsonTypeInfo<T> type)
    {
        try
        {
            return await response.Content.ReadFromJsonAsync(type) ?? throw new JsonException();
        }
        catch (JsonException e)
        {
            throw new MtcException(
                $"{_node} does not answer as an mtc core node does (HTTP {(int)response.StatusCode}). Give --cluster the --http URL of one.",
                e
            );
        }
    }

    private async Task<HttpResponseMessage> SendOnceAsync(
        HttpMethod method,
        string route,
        Func<HttpContent>? body,
        TimeSpan timeout,
        HttpCompletionOption completion
    )
    {
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(_work.Cancellation);
        deadline.CancelAfter(timeout);
        using var request = new HttpRequestMessage(method, route) { Content = body?.Invoke() };

        // Lets the node refuse a large body before it is sent.
        request.Headers.ExpectContinue =
            request.Content is StreamContent || request.Content?.Headers.ContentLength > Limits.ManifestBytes;
        HttpResponseMessage response = await _http.SendAsync(request, completion, deadline.Token);
        _answered = true;
        if (response.IsSuccessStatusCode)
        {
            return response;
        }

        using (response)
        {
            if (response.StatusCode == HttpStatusCode.TooManyRequests)
            {
                RetryConditionHeaderValue? retry = response.Headers.RetryAfter;
                throw new BusyException(
                    response.Content.Headers.ContentType?.MediaType == "application/json"
                        ? (await ReadAsync(response, ApiJson.Default.ErrorInfo)).Error
                        : "It has too many requests.",
                    retry?.Delta ?? retry?.Date - DateTimeOffset.UtcNow ?? TimeSpan.FromSeconds(1)
                );
            }

            if (
                response.StatusCode
                    is HttpStatusCode.BadGateway
                        or HttpStatusCode.ServiceUnavailable
                        or HttpStatusCode.GatewayTimeout
                && response.Content.Headers.ContentType?.MediaType != "application/json"
            )
            {
                throw new RefusedException(
                    RefusalKind.Unavailable,
                    $"A proxy answers HTTP {(int)response.StatusCode} for it."
                );
            }

            RefusalKind kind = Enum.GetValues<RefusalKind>()
                .FirstOrDefault(kind => HttpServer.StatusOf(kind) == response.StatusCode);
            throw new RefusedException(kind, (await ReadAsync(response, ApiJson.Default.ErrorInfo)).Error);
        }
    }

    private async Task<T> RepeatAsync<T>(Func<Task<T>> send)
    {
        for (Stopwatch? outage = null, busy = null; ; await Task.Delay(250, _work.Cancellation))
        {
            try
            {
                T result = await send();
                _waiting = 0;
                return result;
            }
            catch (BusyException e)
            {
                (outage, busy) = (null, busy ?? Stopwatch.StartNew());
                if (busy.Elapsed + e.Wait > BusyPatience)
                {
                    throw new MtcException($"The cluster at {_node} stays busy. {e.Message}", e);
                }

                if (busy.Elapsed + e.Wait > TimeSpan.FromSeconds(2) && Interlocked.Exchange(ref _waiting, 1) == 0)
                {
                    _work.Note($"Waiting up to ten minutes for the cluster at {_node}, which is busy. {e.Message}");
                }

                await Task.Delay(e.Wait > TimeSpan.Zero ? e.Wait : TimeSpan.Zero, _work.Cancellation);
            }
            catch (HttpRequestException e)
                when (e.HttpRequestError == HttpRequestError.SecureConnectionError && !_answered)
            {
                throw new MtcException(
                    $"Cannot trust {_node}: {e.GetBaseException().Message.TrimEnd('.')}. Give --ca the cluster's ca.crt, and check that the node serves https under this host name.",
                    e
                );
            }
            catch (Exception e)
                when (e
                        is HttpRequestException
                            or OperationCanceledException
                            or RefusedException { Kind: RefusalKind.Unavailable }
                    && !_work.Cancellation.IsCancellationRequested
                )
            {
                outage ??= Stopwatch.StartNew();
                string cause =
                    e is OperationCanceledException
                        ? "it did not answer in time"
                        : e.GetBaseException().Message.TrimEnd('.');
                if (!_answered || outage.Elapsed > Patience)
                {
                    string check =
                        e is HttpRequestException { HttpRequestError: HttpRequestError.ResponseEnded } && !_answered
                            ? "whether its URL starts with https"
                            : "that `mtc node` is running there";
                    throw new MtcException(
                        $"Cannot use the cluster at {_node}: {cause}. Check {check}, then run the command again.",
                        e
                    );
                }

                if (outage.Elapsed > TimeSpan.FromSeconds(2) && Interlocked.Exchange(ref _waiting, 1) == 0)
                {
                    _work.Note($"Waiting up to a minute for the cluster at {_node}: {cause}.");
                }
            }
        }
    }

    private sealed class BusyException(string message, TimeSpan wait) : Exception(message)
    {
        public TimeSpan Wait => wait;
    }
}
