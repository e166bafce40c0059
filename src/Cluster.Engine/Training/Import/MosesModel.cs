using System.Globalization;
using Cluster.Engine.Learning.Extraction;
using Cluster.Engine.Models;
using Cluster.Engine.Models.Lexicons;
using Cluster.Engine.Systems.Phrase;

namespace Cluster.Engine.Training.Import;

/// <summary>What a Moses configuration means for the phrase system. Whatever would change the model score and has no counterpart is refused by name.</summary>
internal sealed class MosesModel
{
    // Moses's own stack size. People who import a model expect its scores before they expect speed.
    private const int Beam = 200;
    private const int MostScores = 64;

    private static readonly string[] ReorderingTypes =
    [
        "wbe-msd-bidirectional-fe",
        "phrase-msd-bidirectional-fe",
        "msd-bidirectional-fe",
    ];
    private static readonly string[] UnsupportedSections =
    [
        "monotone-at-punctuation",
        "early-distortion-cost",
        "drop-unknown",
        "ttable-file",
        "lmodel-file",
        "weight-file",
        "alternate-weight-setting",
        "non-terminals",
    ];
    private static readonly string[] KnownSettings =
    [
        "name",
        "path",
        "num-features",
        "table-limit",
        "type",
        "order",
        "lazyken",
        "load",
        "tuneable",
        "factor",
        "input-factor",
        "output-factor",
    ];

    private readonly MosesIni _ini;
    private readonly List<FeatureWeight> _weights =
    [
        .. PhraseFeatures.Common.Select(feature =>
            feature.Name == FeatureWeight.Unknown ? feature : feature with { Value = 0 }
        ),
    ];
    private readonly HashSet<string> _seen = [];
    private string? _phrases;
    private string? _languageModel;

    public MosesModel(MosesIni ini)
    {
        _ini = ini;
        if (ini.SectionNames.Intersect(UnsupportedSections).FirstOrDefault() is { } section)
        {
            throw new MtcException(
                $"{ini.Path} has the section [{section}], which mtc lacks. Remove it, and tune the imported model again."
            );
        }

        foreach (MosesFeature feature in ini.Features())
        {
            Add(feature);
        }

        int limit = ini.Section("distortion-limit") is [var (text, line), ..]
            ? Number(text, 0, PhraseSystem.MaxDistortionLimit, line, "the distortion limit")
            : throw new MtcException(
                $"{ini.Path} has no [distortion-limit], and mtc needs one. Add the section, with a limit such as 6."
            );
        Settings = PhraseSystem.Settings(_weights, Beam, limit, TableLimit);
    }

    public SystemSettings Settings { get; }

    public int TableLimit { get; private set; } = 20;

    public string PhrasesPath => _phrases ?? throw Lacks("PhraseDictionaryMemory");

    public string LanguageModelPath => _languageModel ?? throw Lacks("KENLM");

    public string? ReorderingPath { get; private set; }

    private void Add(MosesFeature feature)
    {
        switch (feature.Type is "SRILM" or "IRSTLM" ? "KENLM" : feature.Type)
        {
            case "UnknownWordPenalty":
                SetWeights(PhraseFeatures.Unknown, [-100 * (_ini.Weights(feature, 1)?[0] ?? 1)]);
                break;
            case "WordPenalty":
                SetWeights(PhraseFeatures.WordPenalty, Weights(feature, 1));
                break;
            case "PhrasePenalty":
                SetWeights(PhraseFeatures.PhrasePenalty, Weights(feature, 1));
                break;
            case "Distortion":
                SetWeights(PhraseFeatures.Distortion, Weights(feature, 1));
                break;
            case "KENLM":
                _languageModel = _languageModel is null ? _ini.FileOf(feature) : throw Second(feature);
                SetWeights(PhraseFeatures.LanguageModel, Weights(feature, 1));
                break;
            case "LexicalReordering":
                AddReordering(feature);
                break;
            case "PhraseDictionaryMemory":
                AddPhrases(feature);
                break;
            default:
                throw _ini.Error(
                    feature.Line,
                    $"mtc lacks the feature {feature.Type}. It reads PhraseDictionaryMemory, LexicalReordering and KENLM from text files, with the usual penalties."
                );
        }

        foreach ((string key, string value) in feature.Settings)
        {
            if (!KnownSettings.Contains(key) || (key.EndsWith("factor", StringComparison.Ordinal) && value != "0"))
            {
                throw _ini.Error(
                    feature.Line,
                    $"mtc lacks the setting {key}={value} of {feature.Type}. Remove it, and tune the imported model again."
                );
            }
        }
    }

    private void AddReordering(MosesFeature feature)
    {
        string type = feature.Settings.GetValueOrDefault("type", "");
        if (!ReorderingTypes.Contains(type.Replace("-allff", "", StringComparison.Ordinal)))
        {
            throw _ini.Error(
                feature.Line,
                $"mtc lacks LexicalReordering of type '{type}'. It reads {ReorderingTypes[0]}."
            );
        }

        ReorderingPath = _ini.FileOf(feature);
        SetWeights(PhraseFeatures.Before, Weights(feature, ReorderingScores.Count));
    }

    private void AddPhrases(MosesFeature feature)
    {
        _phrases = _ini.FileOf(feature);
        int count = Number(
            feature.Settings.GetValueOrDefault("num-features", ""),
            1,
            MostScores,
            feature.Line,
            "num-features"
        );
        int limit = Number(
            feature.Settings.GetValueOrDefault("table-limit", "20"),
            0,
            int.MaxValue,
            feature.Line,
            "table-limit"
        );
        TableLimit = limit == 0 ? int.MaxValue : limit;
        _weights.AddRange(
            Weights(feature, count)
                .Select(
                    (value, i) =>
                        new FeatureWeight(count == 4 ? PhraseTableTrainer.Scores[i].Name : $"table_{i}", value)
                )
        );
    }

    private double[] Weights(MosesFeature feature, int count) =>
        !_seen.Add(feature.Type)
            ? throw Second(feature)
            : _ini.Weights(feature, count)
                ?? throw _ini.Error(feature.Line, $"{feature.Name} has no line under [weight]. Add one.");

    private void SetWeights(int first, double[] values)
    {
        for (int i = 0; i < values.Length; i++)
        {
            _weights[first + i] = _weights[first + i] with { Value = values[i] };
        }
    }

    private int Number(string text, int least, int most, long line, string what) =>
        int.TryParse(text, CultureInfo.InvariantCulture, out int value) && value >= least && value <= most
            ? value
            : throw _ini.Error(line, $"{what} is '{text}'. Give a whole number from {least} to {most}.");

    private MtcException Second(MosesFeature feature) =>
        _ini.Error(
            feature.Line,
            $"{feature.Name} is a second {feature.Type}, and mtc reads one. Remove it, and tune the imported model again."
        );

    private MtcException Lacks(string type) =>
        new($"{_ini.Path} has no {type} under [feature]. Give the moses.ini of a phrase-based model with text tables.");
}
