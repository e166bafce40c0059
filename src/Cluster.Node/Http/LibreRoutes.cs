using System.Text;
using System.Text.Json.Nodes;
using Cluster.Engine;
using Cluster.Engine.Adaptation;
using Cluster.Engine.Documents;
using Cluster.Engine.Text;
using Cluster.Engine.Training.Teaching;
using Cluster.Node.Api;
using Cluster.Node.Hosting;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace Cluster.Node.Http;

/// <summary>The routes of LibreTranslate 1.9.6, served by the pushed models. Of several for one pair of languages, the first by name is used.</summary>
internal sealed class LibreRoutes(HttpSettings settings, HttpAccess access, NodeState state)
{
    private const string Auto = "auto";

    public void Map(IEndpointRouteBuilder server)
    {
        RouteGroupBuilder keyed = server.MapGroup("").WithMetadata(KeyRule.InBody).ExcludeFromDescription(),
            open = server.MapGroup("").WithMetadata(KeyRule.None).ExcludeFromDescription();
        void Post(string route, Func<HttpContext, LibreCall, Task<JsonNode>> answer, bool hasFile = false) =>
            keyed.MapPost(route, async http =>
                await WriteAsync(http, await answer(http, await LibreCall.ReadAsync(http, access, hasFile)))
            );

        Post("/translate", (_, call) => TranslateAsync(call));
        Post("/translate_file", TranslateFileAsync, hasFile: true);
        Post("/detect", (_, call) => DetectAsync(call));
        Post("/suggest", (_, call) => SuggestAsync(call));
        open.MapGet("/languages", async http => await WriteAsync(http, await LanguagesAsync()));
        open.MapGet("/frontend/settings", async http => await WriteAsync(http, await SettingsAsync()));
        open.MapGet("/download_file/{id}/{name}", async (string id, string name) =>
            Results.File(await state.Interactive.FetchAsync(id), "application/octet-stream", name)
        );
    }

    private static Task WriteAsync(HttpContext http, JsonNode answer)
    {
        http.Response.ContentType = "application/json";
        return http.Response.WriteAsync(answer.ToJsonString());
    }

    /// <summary>A code as LibreTranslate writes it today.</summary>
    private static string Canonical(string code) =>
        code.Replace('_', '-').ToLowerInvariant() switch
        {
            "zh" or "zh-cn" or "zh-hans" => "zh-Hans",
            "zt" or "zh-tw" or "zh-hant" => "zh-Hant",
            "pb" or "pt-br" => "pt-BR",
            var other => other,
        };

    private static JsonArray List(IEnumerable<JsonNode?> items) => [.. items];

    private static JsonObject Language(string code) =>
        new() { ["code"] = code, ["name"] = code == Auto ? "Auto Detect" : LanguageNames.NameOf(code) };

    private static JsonObject Detected((string Language, double Confidence) found) =>
        new() { ["confidence"] = found.Confidence, ["language"] = found.Language };

    private async Task<IEnumerable<ModelInfo>> ModelsAsync(bool fresh = false) =>
        (await state.Interactive.ModelsAsync(fresh)).Where(model => model.Systems.Count > 0);

    /// <summary>The model for a pair, or null if the two are the same language. A region counts only where it tells two models apart.</summary>
    private async Task<string?> FindAsync(string source, string target)
    {
        (source, target) = (Canonical(source), Canonical(target));
        int Fit(string has, string wanted) =>
            Canonical(has).StartsWith("zh-Han", StringComparison.Ordinal) && Canonical(has) != wanted
                ? 0
                : LanguageNames.Fit(Canonical(has), wanted);
        foreach (bool fresh in (bool[])[false, true])
        {
            ModelInfo[] models = [.. await ModelsAsync(fresh)];
            if (
                models
                    .Where(model => Fit(model.From, source) * Fit(model.To, target) > 0)
                    .MaxBy(model => Fit(model.From, source) + Fit(model.To, target)) is
                { } found
            )
            {
                return found.Name;
            }

            if (source == target && models.Any(model => Fit(model.From, source) + Fit(model.To, source) > 0))
            {
                return null;
            }
        }

        throw new MtcException(
            $"{source[..Math.Min(source.Length, 20)]} to {target[..Math.Min(target.Length, 20)]} is not supported. See /languages."
        );
    }

    /// <summary>The languages that a text may be in, with percentages. With a target, only those that can be translated into it, and itself.</summary>
    private async Task<(string Language, double Confidence)[]> DetectAsync(string text, string? target)
    {
        ModelInfo[] models = [.. await ModelsAsync()];
        (string Language, double Familiarity)[] all = await state.Interactive.DetectAsync(text);
        double total = all.Sum(found => Math.Pow(found.Familiarity, 4));
        (string, double)[] fitting =
        [
            .. all.Where(found =>
                    target is null
                    || Canonical(found.Language) == Canonical(target)
                    || models.Any(model =>
                        model.From == found.Language && LanguageNames.Fit(Canonical(model.To), Canonical(target)) > 0
                    )
                )
                .Select(found =>
                    (
                        Canonical(found.Language),
                        total == 0
                            ? 0
                            : Math.Round(
                                100 * Math.Pow(found.Familiarity, 4) / total * Math.Min(1, 3 * found.Familiarity)
                            )
                    )
                )
                .DistinctBy(found => found.Item1),
        ];
        return fitting.Length > 0 ? fitting : throw new MtcException("No model has that language. See /languages.");
    }

    private async Task<JsonNode> DetectAsync(LibreCall call)
    {
        Interactive.CheckLength(call.Texts.Sum(text => text.Length));
        return List(
            (await DetectAsync(string.Join(' ', call.Texts), null))
                .Where((found, rank) => rank == 0 || found.Confidence > 0)
                .Select(Detected)
        );
    }

    private async Task<JsonNode> TranslateAsync(LibreCall call)
    {
        (string[] texts, string source, string target) = (call.Texts, call.Required("source"), call.Required("target"));
        int alternatives =
            int.TryParse(call.Optional("alternatives") ?? "0", out int count)
            && count is >= 0 and <= Interactive.MostAlternatives
                ? count
                : throw new MtcException(
                    $"Invalid request: alternatives must be a whole number from 0 to {Interactive.MostAlternatives}"
                );
        bool html = (call.Optional("format") ?? "text") switch
        {
            "text" => false,
            "html" => true,
            _ => throw new MtcException("Invalid request: format must be text or html"),
        };
        bool auto = source.Equals(Auto, StringComparison.OrdinalIgnoreCase);
        Interactive.CheckLength(texts.Sum(text => text.Length));
        List<(string[] Found, (string, double) Detected)> results = [];
        foreach (string text in texts)
        {
            (string Language, double) detected = auto
                ? (await DetectAsync(html ? TextOf("q.html", Encoding.UTF8.GetBytes(text), "utf-8") : text, target))[0]
                : (source, 0);
            string? model = await FindAsync(detected.Language, target);
            results.Add(
                (
                    model is null ? [text]
                    : html
                        ?
                        [
                            Encoding.UTF8.GetString(
                                await state.Interactive.TranslateAsync(
                                    model,
                                    "q.html",
                                    Encoding.UTF8.GetBytes(text),
                                    "utf-8"
                                )
                            ),
                        ]
                    : await TextAsync(model, text, alternatives),
                    detected
                )
            );
        }

        JsonNode? Each(Func<(string[] Found, (string, double) Detected), JsonNode?> field) =>
            call.IsBatch ? List(results.Select(field)) : field(results[0]);
        var answer = new JsonObject { ["translatedText"] = Each(result => result.Found[0]) };
        _ = auto && answer.TryAdd("detectedLanguage", Each(result => Detected(result.Detected)));
        _ =
            alternatives > 0
            && answer.TryAdd("alternatives", Each(result => List(result.Found.Skip(1).Select(text => (JsonNode)text))));
        return answer;
    }

    private static string TextOf(string name, byte[] document, string? encoding, string target = "und") =>
        string.Join(
            ' ',
            DocumentFormats
                .LinesOf([DocumentFormats.Read(name, document, encoding, new Direction("und", target))])
                .Take(50)
        );

    /// <summary>The translation and then its alternatives, with the text's line ends.</summary>
    private async Task<string[]> TextAsync(string model, string text, int alternatives)
    {
        string[] lines = text.Split('\n');
        var found = await state.Interactive.TranslateAsync(model, lines, alternatives);
        return
        [
            .. Enumerable
                .Range(0, 1 + alternatives)
                .Select(rank =>
                    string.Join(
                        '\n',
                        found.Select(
                            (line, index) =>
                                line.Translations[rank < line.Translations.Count ? rank : 0]
                                + (lines[index].EndsWith('\r') ? "\r" : "")
                        )
                    )
                )
                .Distinct(),
        ];
    }

    private async Task<JsonNode> TranslateFileAsync(HttpContext http, LibreCall call)
    {
        IFormFile file = call.File ?? throw new MtcException("Invalid request: missing file parameter");
        (string source, string target, string name) = (
            call.Required("source"),
            call.Required("target"),
            string.Concat(file.FileName.Split('/', '\\')[^1].TakeLast(200).Where(c => !char.IsControl(c)))
        );
        using var bytes = new MemoryStream();
        await file.CopyToAsync(bytes);
        source = source.Equals(Auto, StringComparison.OrdinalIgnoreCase)
            ? (await DetectAsync(TextOf(name, bytes.ToArray(), null, target), target))[0].Language
            : source;
        byte[] result = await FindAsync(source, target) is { } model
            ? await state.Interactive.TranslateAsync(model, name, bytes.ToArray())
            : bytes.ToArray();
        string translated = $"{Path.GetFileNameWithoutExtension(name)}_{Canonical(target)}{Path.GetExtension(name)}";
        return new JsonObject
        {
            ["translatedFileUrl"] =
                $"{http.Request.Scheme}://{http.Request.Host}/download_file/{await state.Interactive.KeepAsync(result)}/{Uri.EscapeDataString(translated)}",
        };
    }

    private async Task<JsonNode> SuggestAsync(LibreCall call)
    {
        _ = settings.Suggestions
            ? 0
            : throw new BadHttpRequestException(
                "Suggestions are disabled on this server.",
                StatusCodes.Status403Forbidden
            );
        var pair = new TextPair(call.Required("q").ReplaceLineEndings(" "), call.Required("s").ReplaceLineEndings(" "));
        Interactive.CheckLength(pair.Source.Length + pair.Target.Length);
        await state.Api.LearnAsync(
            await FindAsync(call.Required("source"), call.Required("target"))
                ?? throw new MtcException("Invalid request: source and target are the same"),
            new LearnRequest([pair])
        );
        return new JsonObject { ["success"] = true };
    }

    private async Task<JsonNode> LanguagesAsync()
    {
        (string From, string To)[] pairs =
        [
            .. (await ModelsAsync(fresh: true)).Select(model => (Canonical(model.From), Canonical(model.To))),
        ];
        return List(
            pairs
                .SelectMany(pair => new[] { pair.From, pair.To })
                .Distinct()
                .Order(StringComparer.Ordinal)
                .Select(code =>
                {
                    JsonObject language = Language(code);
                    language["targets"] = List(
                        pairs
                            .Where(pair => pair.From == code)
                            .Select(pair => pair.To)
                            .Append(code)
                            .Distinct()
                            .Order(StringComparer.Ordinal)
                            .Select(other => (JsonNode)other)
                    );
                    return language;
                })
        );
    }

    private async Task<JsonNode> SettingsAsync() =>
        new JsonObject
        {
            ["apiKeys"] = settings.Keys is not null,
            ["keyRequired"] = settings.Keys is not null,
            ["charLimit"] = Interactive.MostCharacters,
            ["frontendTimeout"] = 500,
            ["suggestions"] = settings.Suggestions,
            ["filesTranslation"] = true,
            ["supportedFilesFormat"] = List(DocumentFormats.Extensions.Select(extension => (JsonNode)extension)),
            ["language"] = new JsonObject
            {
                ["source"] = Language(Auto),
                ["target"] = Language(Canonical((await ModelsAsync()).FirstOrDefault()?.To ?? "en")),
            },
        };
}
