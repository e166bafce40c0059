using System.Text;
using System.Text.Json.Nodes;
using Cluster.Engine;
using Cluster.Engine.Documents;
using Cluster.Messages;
using Cluster.Node.Api;
using Microsoft.AspNetCore.Http;

namespace Cluster.Node.Http;

/// <summary>
/// Answers LibreTranslate's <c>/translate</c> and <c>/translate_file</c>. For each text or file it detects the source
/// language if asked to, chooses the model for the pair, and has a worker translate at once. What is already in the
/// target language comes back unchanged.
/// </summary>
internal sealed class LibreTranslator(IServedNode node, LibreLanguages languages)
{
    /// <summary>A text in HTML is translated as a document, whose name gives its format.</summary>
    private const string HtmlFileName = "q.html";

    private const string Utf8 = "utf-8";
    private const string UndeterminedLanguage = "und";
    private const int LinesForDetection = 50;
    private const int LongestFileName = 200;

    public async Task<JsonNode> TranslateTextsAsync(LibreRequest request)
    {
        string[] texts = request.RequiredTexts();
        var options = new TextOptions(
            request.Required("source"),
            request.Required("target"),
            ReadAlternatives(request),
            ReadIsHtml(request)
        );
        QuickTranslator.CheckLength(texts.Sum(text => text.Length));
        List<TextResult> results = [];
        foreach (string text in texts)
        {
            results.Add(await TranslateTextAsync(text, options));
        }

        // Each field has one value for a single text, and an array of values for a batch.
        JsonNode Field(Func<TextResult, JsonNode> value) =>
            request.IsBatch ? JsonArrays.Of(results.Select(value)) : value(results[0]);

        var answer = new JsonObject { ["translatedText"] = Field(result => result.Translations[0]) };
        if (LibreLanguages.IsAuto(options.Source))
        {
            answer["detectedLanguage"] = Field(result => result.Source.ToJson());
        }

        if (options.Alternatives > 0)
        {
            answer["alternatives"] = Field(result => JsonArrays.Of(result.Translations.Skip(1)));
        }

        return answer;
    }

    /// <summary>Stores the translated file, and answers with the URL from which it can be downloaded.</summary>
    public async Task<JsonNode> TranslateFileAsync(LibreRequest request)
    {
        IFormFile file = request.RequiredFile();
        string source = request.Required("source");
        string target = request.Required("target");
        string name = PlainFileName(file.FileName);
        byte[] document = await ReadAllAsync(file);
        if (LibreLanguages.IsAuto(source))
        {
            string sample = SampleOf(name, document, encoding: null, target);
            DetectedLanguage detected = await languages.DetectSourceAsync(sample, target);
            source = detected.Code;
        }

        if (await languages.ModelUnlessSameLanguageAsync(source, target) is { } model)
        {
            document = await node.Services.Translator.TranslateDocumentAsync(model, name, document);
        }

        string id = await node.Services.Downloads.AddAsync(document);
        string translatedName =
            $"{Path.GetFileNameWithoutExtension(name)}_{LibreLanguages.Canonical(target)}{Path.GetExtension(name)}";
        string origin = $"{request.Http.Scheme}://{request.Http.Host}";
        return new JsonObject
        {
            ["translatedFileUrl"] = $"{origin}/download_file/{id}/{Uri.EscapeDataString(translatedName)}",
        };
    }

    private static int ReadAlternatives(LibreRequest request)
    {
        bool isNumber = int.TryParse(request.Optional("alternatives") ?? "0", out int count);
        if (!isNumber || count is < 0 or > QuickTranslator.MostAlternatives)
        {
            throw new MtcException(
                $"Invalid request: alternatives must be a whole number from 0 to {QuickTranslator.MostAlternatives}"
            );
        }

        return count;
    }

    private static bool ReadIsHtml(LibreRequest request) =>
        request.Optional("format") switch
        {
            null or "text" => false,
            "html" => true,
            _ => throw new MtcException("Invalid request: format must be text or html"),
        };

    /// <summary>Drops folders and control characters. Of a long name it keeps the end, with the extension.</summary>
    private static string PlainFileName(string given)
    {
        string withoutFolders = given.Split('/', '\\')[^1];
        return string.Concat(withoutFolders.TakeLast(LongestFileName).Where(c => !char.IsControl(c)));
    }

    private static async Task<byte[]> ReadAllAsync(IFormFile file)
    {
        using var bytes = new MemoryStream();
        await file.CopyToAsync(bytes);
        return bytes.ToArray();
    }

    /// <summary>
    /// The first lines of a document's text, from which its language is detected. Only a bilingual format, such as
    /// XLIFF, reads the <paramref name="target"/> language.
    /// </summary>
    private static string SampleOf(string name, byte[] content, string? encoding, string target)
    {
        IDocument document = DocumentFormats.Open(
            name,
            content,
            encoding,
            new LanguagePair(UndeterminedLanguage, target)
        );
        return string.Join(' ', DocumentFormats.LinesOf([document]).Take(LinesForDetection));
    }

    /// <summary>
    /// Joins each line's translation of one rank, with the source's line ends. A line that has too few gives its best.
    /// </summary>
    private static string JoinLines(string[] sourceLines, QuickLine[] results, int rank)
    {
        string[] lines = new string[results.Length];
        for (int index = 0; index < results.Length; index++)
        {
            IList<string> translations = results[index].Translations;
            lines[index] = rank < translations.Count ? translations[rank] : translations[0];
            if (sourceLines[index].EndsWith('\r'))
            {
                lines[index] += '\r';
            }
        }

        return string.Join('\n', lines);
    }

    private async Task<TextResult> TranslateTextAsync(string text, TextOptions options)
    {
        DetectedLanguage source = await SourceLanguageAsync(text, options);
        string? model = await languages.ModelUnlessSameLanguageAsync(source.Code, options.Target);
        if (model is null)
        {
            return new TextResult([text], source);
        }

        if (options.IsHtml)
        {
            return new TextResult([await TranslateHtmlAsync(model, text)], source);
        }

        return new TextResult(await TranslatePlainTextAsync(model, text, options.Alternatives), source);
    }

    private async Task<DetectedLanguage> SourceLanguageAsync(string text, TextOptions options)
    {
        if (!LibreLanguages.IsAuto(options.Source))
        {
            return new DetectedLanguage(options.Source, Confidence: 0);
        }

        string sample = options.IsHtml
            ? SampleOf(HtmlFileName, Encoding.UTF8.GetBytes(text), Utf8, UndeterminedLanguage)
            : text;
        return await languages.DetectSourceAsync(sample, options.Target);
    }

    private async Task<string> TranslateHtmlAsync(string model, string html)
    {
        byte[] document = Encoding.UTF8.GetBytes(html);
        byte[] translated = await node.Services.Translator.TranslateDocumentAsync(model, HtmlFileName, document, Utf8);
        return Encoding.UTF8.GetString(translated);
    }

    /// <summary>The best translation, and then up to that many different ones.</summary>
    private async Task<string[]> TranslatePlainTextAsync(string model, string text, int alternatives)
    {
        string[] lines = text.Split('\n');
        QuickLine[] results = await node.Services.Translator.TranslateLinesAsync(model, lines, alternatives);
        IEnumerable<int> ranks = Enumerable.Range(0, 1 + alternatives);
        return [.. ranks.Select(rank => JoinLines(lines, results, rank)).Distinct()];
    }

    private sealed record TextOptions(string Source, string Target, int Alternatives, bool IsHtml);

    /// <summary>One text's translations, best first, and the language that it was taken to be in.</summary>
    private sealed record TextResult(string[] Translations, DetectedLanguage Source);
}
