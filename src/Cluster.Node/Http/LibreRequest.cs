using System.Text.Json;
using Cluster.Engine;
using Cluster.Node.Api;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Primitives;

namespace Cluster.Node.Http;

/// <summary>
/// The parameters of a request to one of LibreTranslate's routes. They may come in the query, as a form or as JSON, and
/// the body wins over the query. The text to translate is the parameter <c>q</c>, which in JSON may be an array.
/// </summary>
internal sealed class LibreRequest
{
    private const string TextParameter = "q";
    private const int MostTextBytes = 1 << 20;
    private const int MostTexts = 1000;

    // Only the text can have more than one value.
    private readonly Dictionary<string, string[]> _parameters = [];

    private IFormFile? _file;

    private LibreRequest(HttpRequest http) => Http = http;

    public HttpRequest Http { get; }

    /// <summary>Whether <c>q</c> is an array, so that the answers must be arrays too.</summary>
    public bool IsBatch { get; private set; }

    /// <summary>Reads the request, and checks its key.</summary>
    public static async Task<LibreRequest> ReadAsync(HttpContext http, HttpAccess access, bool hasFile)
    {
        int limit = hasFile ? QuickTranslator.MostFileBytes : MostTextBytes;
        string tooLarge = $"Invalid request: it is over {limit >> 20} MiB. Send less at a time.";
        if (http.Request.ContentLength > limit)
        {
            throw new MtcException(tooLarge);
        }

        var request = new LibreRequest(http.Request);
        try
        {
            http.Request.AdmitBody(limit);
            await request.ReadParametersAsync();
        }
        catch (BadHttpRequestException e) when (e.StatusCode == StatusCodes.Status413PayloadTooLarge)
        {
            throw new MtcException(tooLarge, e);
        }
        catch (Exception e)
            when (e is JsonException or InvalidOperationException or InvalidDataException or IOException)
        {
            throw new MtcException("Invalid request: the body is not a JSON object of strings, or not a form.", e);
        }

        access.CheckKeyParameter(http, request.Optional("api_key"));
        return request;
    }

    /// <summary>The texts of <c>q</c>: one that is not empty, or an array of any.</summary>
    public string[] RequiredTexts()
    {
        string[] texts = _parameters.GetValueOrDefault(TextParameter, []);
        if (texts.Length > MostTexts)
        {
            throw new MtcException($"q may have {MostTexts} texts at most. Send fewer at a time.");
        }

        if (texts.Length == 0 || (!IsBatch && texts[0].Length == 0))
        {
            throw Missing(TextParameter);
        }

        return texts;
    }

    /// <summary>Null if the parameter is absent or empty.</summary>
    public string? Optional(string name) =>
        _parameters.GetValueOrDefault(name) is [{ Length: > 0 } value] ? value : null;

    public string Required(string name) => Optional(name) ?? throw Missing(name);

    public IFormFile RequiredFile() => _file ?? throw Missing("file");

    private static MtcException Missing(string name) => new($"Invalid request: missing {name} parameter");

    private async Task ReadParametersAsync()
    {
        AddFirstValues(Http.Query);
        if (Http.HasFormContentType)
        {
            IFormCollection form = await Http.ReadFormAsync();
            _file = form.Files["file"];
            AddFirstValues(form);
        }

        if (Http.HasJsonContentType())
        {
            using JsonDocument json = await JsonDocument.ParseAsync(Http.Body);
            foreach (JsonProperty field in json.RootElement.EnumerateObject())
            {
                AddJsonField(field.Name, field.Value);
            }
        }
    }

    private void AddFirstValues(IEnumerable<KeyValuePair<string, StringValues>> fields)
    {
        foreach ((string name, StringValues values) in fields)
        {
            if (values.Count > 0)
            {
                _parameters[name] = [values[0] ?? ""];
            }
        }
    }

    private void AddJsonField(string name, JsonElement value)
    {
        if (value.ValueKind == JsonValueKind.Null)
        {
            return;
        }

        if (name != TextParameter)
        {
            // A number is kept as text, as it would come in a form.
            _parameters[name] = [value.ToString()];
            return;
        }

        // GetString throws for a text that is not a string.
        IsBatch = value.ValueKind == JsonValueKind.Array;
        _parameters[name] = IsBatch
            ? [.. value.EnumerateArray().Select(text => text.GetString() ?? "")]
            : [value.GetString()!];
    }
}
