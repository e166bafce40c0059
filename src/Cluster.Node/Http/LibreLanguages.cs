using System.Text.Json.Nodes;
using Cluster.Engine;
using Cluster.Engine.Text;
using Cluster.Node.Api;

namespace Cluster.Node.Http;

/// <summary>A language that a text may be in, with a confidence from 0 to 100.</summary>
internal sealed record DetectedLanguage(string Code, double Confidence)
{
    public JsonObject ToJson() => new() { ["confidence"] = Confidence, ["language"] = Code };
}

/// <summary>
/// Connects LibreTranslate's language codes with the pushed models. Its clients name two languages and never a model,
/// so this class lists the pairs, chooses the model for one, and detects a source language that is not given.
/// </summary>
internal sealed class LibreLanguages(IServedNode node)
{
    /// <summary>The source language that asks for detection.</summary>
    public const string Auto = "auto";

    /// <summary>
    /// Familiarities are raised to this power, so that a clear leader gets nearly all the confidence.
    /// </summary>
    private const int Sharpness = 4;

    /// <summary>Confidence is scaled down when a text's familiarity is less than one in this many.</summary>
    private const int FamiliarityScale = 3;

    private const int LongestCodeInMessage = 20;

    public static bool IsAuto(string code) => code.Equals(Auto, StringComparison.OrdinalIgnoreCase);

    /// <summary>A code as LibreTranslate writes it today. Its older codes, such as <c>zt</c>, are still read.</summary>
    public static string Canonical(string code)
    {
        string lowerCase = code.Replace('_', '-').ToLowerInvariant();
        return lowerCase switch
        {
            "zh" or "zh-cn" or "zh-hans" => "zh-Hans",
            "zt" or "zh-tw" or "zh-hant" => "zh-Hant",
            "pb" or "pt-br" => "pt-BR",
            _ => lowerCase,
        };
    }

    /// <summary>A language's code and name.</summary>
    public static JsonObject Describe(string code) =>
        new() { ["code"] = code, ["name"] = code == Auto ? "Auto Detect" : LanguageNames.NameOf(code) };

    /// <summary>The answer to <c>/languages</c>: each language, with those that it can be translated into.</summary>
    public async Task<JsonNode> ListAsync()
    {
        // Every language is among its own targets, as in LibreTranslate.
        var targetsByLanguage = new SortedDictionary<string, SortedSet<string>>(StringComparer.Ordinal);
        foreach (ModelInfo model in await node.Services.Models.RefreshAsync())
        {
            string source = Canonical(model.From);
            string target = Canonical(model.To);
            targetsByLanguage.TryAdd(source, new SortedSet<string>(StringComparer.Ordinal) { source });
            targetsByLanguage.TryAdd(target, new SortedSet<string>(StringComparer.Ordinal) { target });
            targetsByLanguage[source].Add(target);
        }

        JsonArray languages = [];
        foreach ((string code, SortedSet<string> targets) in targetsByLanguage)
        {
            JsonObject language = Describe(code);
            language["targets"] = JsonArrays.Of(targets);
            languages.Add(language);
        }

        return languages;
    }

    /// <summary>The name of the model for a pair, or null if the two are the same language.</summary>
    /// <exception cref="MtcException">No model translates between them.</exception>
    public async Task<string?> ModelUnlessSameLanguageAsync(string source, string target)
    {
        source = Canonical(source);
        target = Canonical(target);
        ModelInfo[] models = await node.Services.Models.GetRecentAsync();
        if (TryChooseModel(models, source, target, out string? model))
        {
            return model;
        }

        // The model may have been pushed a moment ago.
        models = await node.Services.Models.RefreshAsync();
        if (TryChooseModel(models, source, target, out model))
        {
            return model;
        }

        throw new MtcException($"{Shorten(source)} to {Shorten(target)} is not supported. See /languages.");
    }

    /// <summary>
    /// The languages that a text may be in, best first. With a <paramref name="target"/>, they are only that language
    /// and those that can be translated into it.
    /// </summary>
    public async Task<DetectedLanguage[]> DetectAsync(string text, string? target)
    {
        ModelInfo[] models = await node.Services.Models.GetRecentAsync();
        LanguageMatch[] matches = await node.Services.Detector.DetectAsync(text);
        double totalWeight = matches.Sum(WeightOf);
        DetectedLanguage[] detected =
        [
            .. matches
                .Where(match => target is null || LeadsTo(target, match.Language, models))
                .Select(match => new DetectedLanguage(Canonical(match.Language), Confidence(match, totalWeight)))
                .DistinctBy(language => language.Code),
        ];
        if (detected.Length == 0)
        {
            throw new MtcException("No model has that language. See /languages.");
        }

        return detected;
    }

    /// <summary>The code of the likeliest language of a text that is to be translated into the target.</summary>
    public async Task<DetectedLanguage> DetectSourceAsync(string text, string target)
    {
        DetectedLanguage[] detected = await DetectAsync(text, target);
        return detected[0];
    }

    /// <summary>
    /// Chooses the model that fits best, or the first by name of equally good ones. So a region counts only where it
    /// tells two models apart. It succeeds with no model if the source is the target, and is a language of the models.
    /// </summary>
    private static bool TryChooseModel(ModelInfo[] models, string source, string target, out string? name)
    {
        ModelInfo? best = models
            .Where(model => Fit(model.From, source) > 0 && Fit(model.To, target) > 0)
            .MaxBy(model => Fit(model.From, source) + Fit(model.To, target));
        name = best?.Name;
        if (best is not null)
        {
            return true;
        }

        return source == target && models.Any(model => Fit(model.From, source) > 0 || Fit(model.To, source) > 0);
    }

    /// <summary>2 for the very language that is wanted, 1 for the same in another region, and otherwise 0.</summary>
    private static int Fit(string modelLanguage, string wanted)
    {
        string offered = Canonical(modelLanguage);

        // Simplified and traditional Chinese cannot stand in for each other.
        bool isChinese = offered.StartsWith("zh-Han", StringComparison.Ordinal);
        return isChinese && offered != wanted ? 0 : LanguageNames.Fit(offered, wanted);
    }

    /// <summary>Whether a text in <paramref name="language"/> is in the target, or can be translated into it.</summary>
    private static bool LeadsTo(string target, string language, ModelInfo[] models)
    {
        string wanted = Canonical(target);
        return Canonical(language) == wanted
            || models.Any(model => model.From == language && LanguageNames.Fit(Canonical(model.To), wanted) > 0);
    }

    private static double WeightOf(LanguageMatch match) => Math.Pow(match.Familiarity, Sharpness);

    /// <summary>The language's percentage of all the weight, and less if the text is strange even to it.</summary>
    private static double Confidence(LanguageMatch match, double totalWeight)
    {
        if (totalWeight == 0)
        {
            return 0;
        }

        double percentage = 100 * WeightOf(match) / totalWeight;
        return Math.Round(percentage * Math.Min(1, FamiliarityScale * match.Familiarity));
    }

    private static string Shorten(string code) => code[..Math.Min(code.Length, LongestCodeInMessage)];
}
