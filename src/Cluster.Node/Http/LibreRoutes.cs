using System.Net.Mime;
using System.Text.Json.Nodes;
using Cluster.Engine;
using Cluster.Engine.Adaptation;
using Cluster.Engine.Documents;
using Cluster.Engine.Training.Teaching;
using Cluster.Node.Api;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace Cluster.Node.Http;

/// <summary>
/// The routes of LibreTranslate 1.9.6, served by the pushed models, so that its clients work unchanged. Their JSON is
/// LibreTranslate's and not that of <see cref="ApiJson"/>, so it is built by hand and left out of the OpenAPI document.
/// </summary>
internal sealed class LibreRoutes(HttpSettings settings, HttpAccess access, IServedNode node)
{
    /// <summary>How long LibreTranslate's own page waits after a key press before it translates.</summary>
    private const int TypingPauseMilliseconds = 500;

    private readonly LibreLanguages _languages = new(node);

    public void Map(IEndpointRouteBuilder server)
    {
        var translator = new LibreTranslator(node, _languages);
        RouteGroupBuilder withKey = server.MapGroup("").WithMetadata(KeyRule.InBody).ExcludeFromDescription();
        MapPost(withKey, "/translate", translator.TranslateTextsAsync);
        MapPost(withKey, "/translate_file", translator.TranslateFileAsync, hasFile: true);
        MapPost(withKey, "/detect", DetectAsync);
        MapPost(withKey, "/suggest", SuggestAsync);

        RouteGroupBuilder withoutKey = server.MapGroup("").WithMetadata(KeyRule.None).ExcludeFromDescription();
        withoutKey.MapGet("/languages", async http => await WriteAsync(http, await _languages.ListAsync()));
        withoutKey.MapGet("/frontend/settings", async http => await WriteAsync(http, await DescribeSettingsAsync()));
        withoutKey.MapGet("/download_file/{id}/{name}", DownloadAsync);
    }

    private static Task WriteAsync(HttpContext http, JsonNode answer)
    {
        http.Response.ContentType = MediaTypeNames.Application.Json;
        return http.Response.WriteAsync(answer.ToJsonString());
    }

    private void MapPost(
        RouteGroupBuilder routes,
        string path,
        Func<LibreRequest, Task<JsonNode>> answer,
        bool hasFile = false
    ) => routes.MapPost(path, async http =>
        {
            LibreRequest request = await LibreRequest.ReadAsync(http, access, hasFile);
            await WriteAsync(http, await answer(request));
        });

    /// <summary>Answers with the likeliest language, and with any others that have some confidence.</summary>
    private async Task<JsonNode> DetectAsync(LibreRequest request)
    {
        string[] texts = request.RequiredTexts();
        QuickTranslator.CheckLength(texts.Sum(text => text.Length));
        DetectedLanguage[] detected = await _languages.DetectAsync(string.Join(' ', texts), target: null);
        IEnumerable<DetectedLanguage> listed = detected.Where((language, rank) => rank == 0 || language.Confidence > 0);
        return JsonArrays.Of(listed.Select(language => language.ToJson()));
    }

    /// <summary>Teaches the model that <c>s</c> is the translation of <c>q</c>.</summary>
    private async Task<JsonNode> SuggestAsync(LibreRequest request)
    {
        if (!settings.Suggestions)
        {
            throw new BadHttpRequestException(
                "Suggestions are disabled on this server.",
                StatusCodes.Status403Forbidden
            );
        }

        string text = request.Required("q").ReplaceLineEndings(" ");
        string suggestion = request.Required("s").ReplaceLineEndings(" ");
        QuickTranslator.CheckLength(text.Length + suggestion.Length);
        IClusterApi cluster = node.Services.Gateway;
        string? model = await _languages.ModelUnlessSameLanguageAsync(
            request.Required("source"),
            request.Required("target")
        );
        if (model is null)
        {
            throw new MtcException("Invalid request: source and target are the same");
        }

        await cluster.LearnAsync(model, new LearnRequest([new TextPair(text, suggestion)]));
        return new JsonObject { ["success"] = true };
    }

    private async Task<IResult> DownloadAsync(string id, string name)
    {
        byte[] file = await node.Services.Downloads.ReadAsync(id);
        return Results.File(file, MediaTypeNames.Application.Octet, name);
    }

    private async Task<JsonNode> DescribeSettingsAsync()
    {
        ModelInfo[] models = await node.Services.Models.GetRecentAsync();
        string defaultTarget = LibreLanguages.Canonical(models.FirstOrDefault()?.To ?? "en");
        return new JsonObject
        {
            ["apiKeys"] = settings.Keys is not null,
            ["keyRequired"] = settings.Keys is not null,
            ["charLimit"] = QuickTranslator.MostCharacters,
            ["frontendTimeout"] = TypingPauseMilliseconds,
            ["suggestions"] = settings.Suggestions,
            ["filesTranslation"] = true,
            ["supportedFilesFormat"] = JsonArrays.Of(DocumentFormats.Extensions),
            ["language"] = new JsonObject
            {
                ["source"] = LibreLanguages.Describe(LibreLanguages.Auto),
                ["target"] = LibreLanguages.Describe(defaultTarget),
            },
        };
    }
}
