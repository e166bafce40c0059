using Cluster.Node.Networking;
using Cluster.Node.Security;
using Microsoft.AspNetCore.Http;

namespace Cluster.Node.Http;

/// <summary>Marks the routes that need no key in a header, because LibreTranslate's clients send none there.</summary>
internal enum KeyRule
{
    /// <summary>The route needs no key at all.</summary>
    None,

    /// <summary>The key is a parameter, so the route must call <see cref="HttpAccess.CheckKeyParameter"/>.</summary>
    InBody,
}

/// <summary>
/// Decides who is served. A node with keys asks for one. A node without keys relies on listening only on loopback, but
/// a web page in the user's browser reaches loopback too: the page can post a form there (cross-site request forgery),
/// or point its own host name there and read the answers (DNS rebinding). So such a node refuses other sites' pages.
/// </summary>
internal sealed class HttpAccess(HttpSettings settings)
{
    private const string Scheme = "Bearer";
    private const string SchemePrefix = Scheme + " ";

    /// <summary>The middleware, which throws if the request may not go on.</summary>
    public Task CheckAsync(HttpContext http, RequestDelegate next)
    {
        if (settings.Keys is null)
        {
            CheckHostName(http.Request);
            CheckSameSite(http.Request);
        }
        else if (!HasKeyRule(http))
        {
            CheckKeyHeader(http, settings.Keys);
        }

        return next(http);
    }

    /// <summary>Checks the key among a request's parameters, or else the one in its header.</summary>
    public void CheckKeyParameter(HttpContext http, string? parameter)
    {
        if (settings.Keys is null)
        {
            return;
        }

        string? key = parameter ?? BearerKey(http.Request);
        if (key is null)
        {
            throw new BadHttpRequestException("Invalid request: missing api_key parameter. This node needs its key.");
        }

        CheckKey(key, settings.Keys);
    }

    private static bool HasKeyRule(HttpContext http) =>
        http.GetEndpoint() is { } endpoint && endpoint.Metadata.OfType<KeyRule>().Any();

    private static string? BearerKey(HttpRequest request)
    {
        string header = request.Headers.Authorization.ToString();
        bool isBearer = header.StartsWith(SchemePrefix, StringComparison.OrdinalIgnoreCase);
        return isBearer ? header[SchemePrefix.Length..].Trim() : null;
    }

    private static void CheckKeyHeader(HttpContext http, ApiKeys keys)
    {
        string? key = BearerKey(http.Request);
        if (key is null)
        {
            http.Response.Headers.WWWAuthenticate = Scheme;
            throw new BadHttpRequestException(
                "This node needs its key. Give mtc --api-key-file or MTC_API_KEY, "
                    + "or send the header `Authorization: Bearer KEY`.",
                StatusCodes.Status401Unauthorized
            );
        }

        CheckKey(key, keys);
    }

    private static void CheckKey(string key, ApiKeys keys)
    {
        if (!keys.Accept(key))
        {
            throw Forbidden("The key is wrong. Use one that this node was started with.");
        }
    }

    private static void CheckSameSite(HttpRequest request)
    {
        string ownOrigin = $"{request.Scheme}://{request.Host.Value}";
        bool hasOtherOrigin = request.Headers.Origin.Any(origin =>
            !string.Equals(origin, ownOrigin, StringComparison.OrdinalIgnoreCase)
        );

        // Browsers send no origin when a page only embeds or links to a URL, but they still say whose page it is.
        // The value "none" means that the user typed the address.
        bool comesFromOtherSite = request.Headers["Sec-Fetch-Site"].Any(site => site is not ("same-origin" or "none"));
        if (hasOtherOrigin || comesFromOtherSite)
        {
            throw Forbidden(
                "A node without a key does not answer other sites' pages. "
                    + "Type its address into the browser, or start it with --api-key-file."
            );
        }
    }

    private static BadHttpRequestException Forbidden(string message) => new(message, StatusCodes.Status403Forbidden);

    private void CheckHostName(HttpRequest request)
    {
        bool namesLoopback = NodeAddress.TryParse($"{request.Host.Host}:0") is { IsLoopback: true };
        if (!namesLoopback && !settings.Insecure)
        {
            throw Forbidden(
                "A node without a key answers only to localhost and loopback addresses. "
                    + "Start it with --api-key-file to reach it under another name."
            );
        }
    }
}
