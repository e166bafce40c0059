using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace Cluster.Node.Http;

/// <summary>The web page. Its files hold no data, so they need no key, and it may load and call nothing but this node.</summary>
internal static class PageRoutes
{
    private const string Prefix = "page/";

    public static void Map(IEndpointRouteBuilder server)
    {
        foreach (
            string resource in typeof(PageRoutes)
                .Assembly.GetManifestResourceNames()
                .Where(name => name.StartsWith(Prefix, StringComparison.Ordinal))
        )
        {
            server
                .MapGet(resource == Prefix + "index.html" ? "/" : resource, (HttpResponse response) =>
                {
                    response.Headers.ContentSecurityPolicy =
                        "default-src 'self'; img-src 'self' data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";
                    string type = Path.GetExtension(resource) switch
                    {
                        ".js" => "text/javascript",
                        ".css" => "text/css",
                        _ => "text/html",
                    };
                    return Results.Stream(
                        typeof(PageRoutes).Assembly.GetManifestResourceStream(resource)!,
                        $"{type}; charset=utf-8"
                    );
                })
                .AllowAnonymous()
                .ExcludeFromDescription();
        }
    }
}
