using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using Cluster.Node.Storage;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;

namespace Cluster.Node.Http;

/// <summary>
/// Reads request bodies that may be large, each within its own limit and the node's <see cref="HttpLimits"/>.
/// </summary>
internal static class RequestBodies
{
    /// <summary>
    /// Allows the body up to <paramref name="limit"/> bytes. It must be called before the body is read.
    /// </summary>
    public static void AdmitBody(this HttpRequest request, long limit) =>
        request.HttpContext.RequestServices.GetRequiredService<HttpLimits>().AdmitBody(request, limit);

    public static Stream OpenBody(this HttpRequest request, long limit)
    {
        request.AdmitBody(limit);
        return request.Body;
    }

    public static async Task<byte[]> ReadBytesAsync(this HttpRequest request, int limit)
    {
        Stream body = request.OpenBody(limit);
        using var bytes = new MemoryStream((int)(request.ContentLength ?? 0));
        await body.CopyToAsync(bytes);
        return bytes.ToArray();
    }

    /// <summary>Reads JSON that may hold a whole glossary or many sentences.</summary>
    public static async Task<T> ReadLargeJsonAsync<T>(this HttpRequest request, JsonTypeInfo<T> type)
    {
        byte[] json = await request.ReadBytesAsync(Limits.TextRequestBytes);
        try
        {
            return JsonSerializer.Deserialize(json, type) ?? throw new JsonException("It is null.");
        }
        catch (JsonException e)
        {
            throw new BadHttpRequestException("The body is not the JSON that /api/v1/openapi.json describes.", e);
        }
    }
}
