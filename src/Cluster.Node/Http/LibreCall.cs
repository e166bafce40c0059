using System.Text.Json;
using Cluster.Engine;
using Cluster.Node.Api;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;

namespace Cluster.Node.Http;

/// <summary>The parameters of a LibreTranslate request, which may come as JSON, as a form or in the query.</summary>
internal sealed class LibreCall
{
    private const int TextBytes = 1 << 20;
    private const int MostTexts = 1000;

    private readonly Dictionary<string, string[]> _values = [];

    /// <summary>Whether <c>q</c> is an array, so that the answers must be too.</summary>
    public bool IsBatch { get; private set; }

    public IFormFile? File { get; private set; }

    public string[] Texts =>
        _values.GetValueOrDefault("q") is { Length: > 0 and <= MostTexts } texts && (IsBatch || texts[0].Length > 0)
            ? texts
            : throw new MtcException(
                _values.GetValueOrDefault("q")?.Length > MostTexts
                    ? $"q may have {MostTexts} texts at most. Send fewer at a time."
                    : "Invalid request: missing q parameter"
            );

    /// <summary>Reads the request, and checks its key.</summary>
    public static async Task<LibreCall> ReadAsync(HttpContext http, HttpAccess access, bool hasFile = false)
    {
        var call = new LibreCall();
        HttpRequest request = http.Request;
        try
        {
            int limit = hasFile ? Interactive.FileBytes : TextBytes;
            _ =
                request.ContentLength > limit
                    ? throw new BadHttpRequestException("", StatusCodes.Status413PayloadTooLarge)
                    : 0;
            http.RequestServices.GetRequiredService<HttpLimits>().AdmitBody(request, limit);
            IFormCollection form = request.HasFormContentType ? await request.ReadFormAsync() : FormCollection.Empty;
            call.File = form.Files["file"];
            foreach ((string name, var values) in request.Query.Concat(form).Where(pair => pair.Value.Count > 0))
            {
                call._values[name] = [values[0] ?? ""];
            }

            if (request.HasJsonContentType())
            {
                using JsonDocument json = await JsonDocument.ParseAsync(request.Body);
                call.Add(json.RootElement);
            }
        }
        catch (Exception e)
            when (e is JsonException or InvalidOperationException or InvalidDataException or IOException)
        {
            throw new MtcException(
                e is BadHttpRequestException { StatusCode: StatusCodes.Status413PayloadTooLarge }
                    ? $"Invalid request: it is over {(hasFile ? Interactive.FileBytes : TextBytes) >> 20} MiB. Send less at a time."
                    : "Invalid request: the body is not a JSON object of strings, or not a form.",
                e
            );
        }

        access.CheckGiven(http, call.Optional("api_key"));
        return call;
    }

    public string? Optional(string name) => _values.GetValueOrDefault(name) is [{ Length: > 0 } value] ? value : null;

    public string Required(string name) =>
        Optional(name) ?? throw new MtcException($"Invalid request: missing {name} parameter");

    private void Add(JsonElement root)
    {
        foreach (
            JsonProperty field in root.EnumerateObject().Where(field => field.Value.ValueKind != JsonValueKind.Null)
        )
        {
            IsBatch = field.Name == "q" ? field.Value.ValueKind == JsonValueKind.Array : IsBatch;
            _values[field.Name] =
                field.Name != "q" ? [field.Value.ToString()]
                : IsBatch ? [.. field.Value.EnumerateArray().Select(text => text.GetString() ?? "")]
                : [field.Value.GetString()!];
        }
    }
}
