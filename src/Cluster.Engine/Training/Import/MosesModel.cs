using System.Globalization;
using Cluster.Engine.Models;
using Cluster.Engine.Systems.Phrase;
using Cluster.Engine.Systems.Phrase.Features;

namespace Cluster.Engine.Training.Import;

/// <summary>
/// What a Moses configuration means for the phrase system: its weights under our features' names, its limits, and the
/// files to read. An imported model must score translations as Moses does, so whatever would change a score and has no
/// counterpart here is refused by name.
/// </summary>
internal sealed class MosesModel
{
    // Moses's own stack size. People who import a model expect its scores before they expect speed.
    private const int Beam = 200;

    // Moses's table limit if the configuration gives none. A limit of 0 means that there is no limit.
    private const int DefaultTableLimit = 20;
    private const int MostTableScores = 64;

    private const string PhraseTableType = "PhraseDictionaryMemory";
    private const string LanguageModelType = "KENLM";
    private const string RemoveAndRetune = "Remove it, and tune the imported model again.";

    // These all have our six scores: monotone, swap and discontinuous, in both directions, for each phrase pair.
    private const string UsualReorderingType = "wbe-msd-bidirectional-fe";
    private static readonly string[] ReorderingTypes =
    [
        UsualReorderingType,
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

    // The settings that are read, or that change no score.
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

    // By feature name, in the order of the manifest.
    private readonly OrderedDictionary<string, double> _weights = WeightsOfEmptyConfiguration();
    private readonly HashSet<string> _typesSeen = [];
    private string? _phrasesPath;
    private string? _languageModelPath;

    public MosesModel(MosesIni ini)
    {
        _ini = ini;
        RefuseUnsupportedSections();
        foreach (MosesFeature feature in ini.Features())
        {
            ReadFeature(feature);
            RefuseUnsupportedSettings(feature);
        }

        FeatureWeight[] weights = [.. _weights.Select(weight => new FeatureWeight(weight.Key, weight.Value))];
        Settings = PhraseSystem.Settings(weights, Beam, ReadDistortionLimit(), TableLimit);
    }

    /// <summary>What the imported model's manifest records for its phrase system.</summary>
    public SystemSettings Settings { get; }

    public int TableLimit { get; private set; } = DefaultTableLimit;

    /// <exception cref="MtcException">The configuration has no phrase table.</exception>
    public string PhrasesPath => _phrasesPath ?? throw MissingFeature(PhraseTableType);

    /// <exception cref="MtcException">The configuration has no language model.</exception>
    public string LanguageModelPath => _languageModelPath ?? throw MissingFeature(LanguageModelType);

    /// <summary>Null if the model has no lexicalised reordering.</summary>
    public string? ReorderingPath { get; private set; }

    /// <summary>
    /// A feature that the configuration leaves out weighs nothing, but copying is still a last resort.
    /// </summary>
    private static OrderedDictionary<string, double> WeightsOfEmptyConfiguration()
    {
        var weights = new OrderedDictionary<string, double>
        {
            [LanguageModelFeature.Name] = 0,
            [DistortionFeature.Name] = 0,
            [WordPenaltyFeature.Name] = 0,
            [PhrasePenaltyFeature.Name] = 0,
            [UnknownWordFeature.Name] = UnknownWordFeature.Weight,
        };
        foreach (string name in ReorderingFeature.Names)
        {
            weights[name] = 0;
        }

        return weights;
    }

    private void RefuseUnsupportedSections()
    {
        if (_ini.SectionNames.Intersect(UnsupportedSections).FirstOrDefault() is { } section)
        {
            throw new MtcException($"{_ini.FilePath} has the section [{section}], which mtc lacks. {RemoveAndRetune}");
        }
    }

    private void RefuseUnsupportedSettings(MosesFeature feature)
    {
        foreach ((string key, string value) in feature.Settings)
        {
            // Factor 0 is the word itself, which is the only one that mtc has.
            bool usesOtherFactors = key.EndsWith("factor", StringComparison.Ordinal) && value != "0";
            if (!KnownSettings.Contains(key) || usesOtherFactors)
            {
                throw _ini.Error(
                    feature.Line,
                    $"mtc lacks the setting {key}={value} of {feature.Type}. {RemoveAndRetune}"
                );
            }
        }
    }

    private void ReadFeature(MosesFeature feature)
    {
        switch (feature.Type)
        {
            case "UnknownWordPenalty":
                // Moses gives each unknown word the value -100, where we count the word and put that in the weight.
                double mosesWeight = _ini.Weights(feature, count: 1)?[0] ?? 1;
                _weights[UnknownWordFeature.Name] = UnknownWordFeature.Weight * mosesWeight;
                break;
            case "WordPenalty":
                ReadWeights(feature, [WordPenaltyFeature.Name]);
                break;
            case "PhrasePenalty":
                ReadWeights(feature, [PhrasePenaltyFeature.Name]);
                break;
            case "Distortion":
                ReadWeights(feature, [DistortionFeature.Name]);
                break;
            case LanguageModelType or "SRILM" or "IRSTLM":
                ReadLanguageModel(feature);
                break;
            case "LexicalReordering":
                ReadReordering(feature);
                break;
            case PhraseTableType:
                ReadPhraseTable(feature);
                break;
            default:
                throw _ini.Error(
                    feature.Line,
                    $"mtc lacks the feature {feature.Type}. It reads {PhraseTableType}, LexicalReordering and "
                        + $"{LanguageModelType} from text files, with the usual penalties."
                );
        }
    }

    private void ReadLanguageModel(MosesFeature feature)
    {
        // Language models have several types, so a second one need not have the type of the first.
        if (_languageModelPath is not null)
        {
            throw SecondFeature(feature);
        }

        _languageModelPath = _ini.FileOf(feature);
        ReadWeights(feature, [LanguageModelFeature.Name]);
    }

    private void ReadReordering(MosesFeature feature)
    {
        // "allff" says that each score has a weight of its own, as it always has here.
        string type = feature.Settings.GetValueOrDefault("type", "");
        if (!ReorderingTypes.Contains(type.Replace("-allff", "", StringComparison.Ordinal)))
        {
            throw _ini.Error(
                feature.Line,
                $"mtc lacks LexicalReordering of type '{type}'. It reads {UsualReorderingType}."
            );
        }

        ReorderingPath = _ini.FileOf(feature);
        ReadWeights(feature, ReorderingFeature.Names);
    }

    private void ReadPhraseTable(MosesFeature feature)
    {
        _phrasesPath = _ini.FileOf(feature);
        string scoreCountText = feature.Settings.GetValueOrDefault("num-features", "");
        int scoreCount = ParseNumber(scoreCountText, least: 1, MostTableScores, feature.Line, "num-features");
        if (feature.Settings.TryGetValue("table-limit", out string? limitText))
        {
            int limit = ParseNumber(limitText, least: 0, int.MaxValue, feature.Line, "table-limit");
            TableLimit = limit == 0 ? int.MaxValue : limit;
        }

        ReadWeights(feature, TableScoresFeature.Names(scoreCount));
    }

    private int ReadDistortionLimit()
    {
        if (_ini.Section("distortion-limit") is not [IniLine line, ..])
        {
            throw new MtcException(
                $"{_ini.FilePath} has no [distortion-limit], and mtc needs one. "
                    + "Add the section, with a limit such as 6."
            );
        }

        return ParseNumber(line.Text, least: 0, PhraseSystem.MaxDistortionLimit, line.Number, "the distortion limit");
    }

    /// <summary>Gives a feature's weights, in their order, to our features of these names.</summary>
    private void ReadWeights(MosesFeature feature, string[] names)
    {
        if (!_typesSeen.Add(feature.Type))
        {
            throw SecondFeature(feature);
        }

        double[] values = _ini.Weights(feature, names.Length)
            ?? throw _ini.Error(feature.Line, $"{feature.Name} has no line under [weight]. Add one.");
        for (int i = 0; i < names.Length; i++)
        {
            _weights[names[i]] = values[i];
        }
    }

    private int ParseNumber(string text, int least, int most, long line, string what)
    {
        if (!int.TryParse(text, CultureInfo.InvariantCulture, out int value) || value < least || value > most)
        {
            throw _ini.Error(line, $"{what} is '{text}'. Give a whole number from {least} to {most}.");
        }

        return value;
    }

    private MtcException SecondFeature(MosesFeature feature) =>
        _ini.Error(feature.Line, $"{feature.Name} is a second {feature.Type}, and mtc reads one. {RemoveAndRetune}");

    private MtcException MissingFeature(string type) =>
        new(
            $"{_ini.FilePath} has no {type} under [feature]. "
                + "Give the moses.ini of a phrase-based model with text tables."
        );
}
