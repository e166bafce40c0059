using Cluster.Node.Networking;
using Microsoft.AspNetCore.Http;

namespace Cluster.Node.Http;

/// <summary>Marks the routes that take no key in a header, because LibreTranslate's clients send none there.</summary>
internal enum KeyRule
{
    None,

    /// <summary>The route must call <see cref="HttpAccess.CheckGiven"/>.</summary>
    InBody,
}

/// <summary>
/// Decides who is served. A node with keys asks for one. A node without relies on loopback, which a web page in the
/// user's browser reaches too: the page can post a form there, or point its own host name there and read the answers.
/// </summary>
internal sealed class HttpAccess(HttpSettings settings)
{
    private const string Scheme = "Bearer ";

    public Task CheckAsync(HttpContext http, RequestDelegate next)
    {
        if (settings.Keys is null)
        {
            CheckBrowser(http.Request);
        }
        else if (http.GetEndpoint()?.Metadata.OfType<KeyRule>().Any() != true)
        {
            http.Response.Headers.WWWAuthenticate = Bearer(http) is null ? Scheme.Trim() : null;
            CheckKey(
                Bearer(http)
                    ?? throw new BadHttpRequestException(
                        "This node needs its key. Give mtc --api-key-file or MTC_API_KEY, or send the header `Authorization: Bearer KEY`.",
                        StatusCodes.Status401Unauthorized
                    )
            );
        }

        return next(http);
    }

    /// <summary>Checks the key among a request's parameters, or else the one in its header.</summary>
    public void CheckGiven(HttpContext http, string? key)
    {
        if (settings.Keys is not null)
        {
            CheckKey(
                key
                    ?? Bearer(http)
                    ?? throw new BadHttpRequestException(
                        "Invalid request: missing api_key parameter. This node needs its key."
                    )
            );
        }
    }

    private static string? Bearer(HttpContext http) =>
        http.Request.Headers.Authorization.ToString() is var header
        && header.StartsWith(Scheme, StringComparison.OrdinalIgnoreCase)
            ? header[Scheme.Length..].Trim()
            : null;

    private void CheckKey(string key) =>
        _ = settings.Keys!.Accept(key)
            ? 0
            : throw Forbidden("The key is wrong. Use one that this node was started with.");

    private static BadHttpRequestException Forbidden(string message) => new(message, StatusCodes.Status403Forbidden);

    private void CheckBrowser(HttpRequest request)
    {
        if (!settings.Insecure && NodeAddress.TryParse($"{request.Host.Host}:0") is not { IsLoopback: true })
        {
            throw Forbidden(
                "A node without a key answers only to localhost and loopback addresses. Start it with --api-key-file to reach it under another name."
            );
        }

        // Browsers send no origin when a page only embeds or links to a URL, but they still say whose page it is.
        if (
            request.Headers.Origin.Any(origin =>
                !string.Equals(origin, $"{request.Scheme}://{request.Host.Value}", StringComparison.OrdinalIgnoreCase)
            ) || request.Headers["Sec-Fetch-Site"].Any(site => site is not ("same-origin" or "none"))
        )
        {
            throw Forbidden(
                "A node without a key does not answer other sites' pages. Type its address into the browser, or start it with --api-key-file."
            );
        }
    }
}
