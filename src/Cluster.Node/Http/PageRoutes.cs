using System.Net.Mime;
using System.Reflection;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace Cluster.Node.Http;

/// <summary>
/// Serves the web page, whose files in the folder Page are embedded in the program. They hold no data, so they need no
/// key.
/// </summary>
internal static class PageRoutes
{
    /// <summary>The start of each file's resource name, which is also its URL.</summary>
    private const string Prefix = "page/";

    private const string HomePage = Prefix + "index.html";

    /// <summary>The page may load and call nothing but this node, and no other page may frame it.</summary>
    private const string ContentSecurityPolicy =
        "default-src 'self'; img-src 'self' data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

    private static Assembly Resources => typeof(PageRoutes).Assembly;

    public static void Map(IEndpointRouteBuilder server)
    {
        IEnumerable<string> files = Resources
            .GetManifestResourceNames()
            .Where(name => name.StartsWith(Prefix, StringComparison.Ordinal));
        foreach (string file in files)
        {
            string path = file == HomePage ? "/" : file;
            server
                .MapGet(path, (HttpResponse response) => Serve(file, response))
                .AllowAnonymous()
                .ExcludeFromDescription();
        }
    }

    private static IResult Serve(string file, HttpResponse response)
    {
        response.Headers.ContentSecurityPolicy = ContentSecurityPolicy;
        string mediaType = Path.GetExtension(file) switch
        {
            ".js" => MediaTypeNames.Text.JavaScript,
            ".css" => MediaTypeNames.Text.Css,
            _ => MediaTypeNames.Text.Html,
        };
        return Results.Stream(Resources.GetManifestResourceStream(file)!, $"{mediaType}; charset=utf-8");
    }
}
