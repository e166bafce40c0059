using Cluster.Node.Hosting;
using Microsoft.AspNetCore.Http;

namespace Cluster.Node.Http;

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
        else if (http.Request.Headers.Authorization.ToString() is not { } header || !header.StartsWith(Scheme, StringComparison.OrdinalIgnoreCase))
        {
            http.Response.Headers.WWWAuthenticate = Scheme.Trim();
            throw new BadHttpRequestException("This node needs its key. Give mtc --api-key-file or MTC_API_KEY, or send the header `Authorization: Bearer KEY`.", StatusCodes.Status401Unauthorized);
        }
        else if (!settings.Keys.Accept(header[Scheme.Length..].Trim()))
        {
            throw Forbidden("The key is wrong. Use one that this node was started with.");
        }

        return next(http);
    }

    private static BadHttpRequestException Forbidden(string message) => new(message, StatusCodes.Status403Forbidden);

    private void CheckBrowser(HttpRequest request)
    {
        if (!settings.Insecure && NodeAddress.TryParse($"{request.Host.Host}:0") is not { IsLoopback: true })
        {
            throw Forbidden("A node without a key answers only to localhost and loopback addresses. Start it with --api-key-file to reach it under another name.");
        }

        // Browsers send no origin when a page only embeds or links to a URL, but they still say whose page it is.
        if (request.Headers.Origin.Any(origin => !string.Equals(origin, $"{request.Scheme}://{request.Host.Value}", StringComparison.OrdinalIgnoreCase))
            || request.Headers["Sec-Fetch-Site"].Any(site => site is not ("same-origin" or "none")))
        {
            throw Forbidden("A node without a key does not answer other sites' pages. Type its address into the browser, or start it with --api-key-file.");
        }
    }
}
