using Cluster.Engine.Models;
using Cluster.Engine.Models.LanguageModels;
using Cluster.Engine.Models.Lexicons;
using Cluster.Engine.Search;
using Cluster.Engine.Search.Slices;

namespace Cluster.Engine.Systems.Phrase;

/// <summary>Phrase-based translation (Koehn, Och and Marcu, 2003): the parts and limits that its searchers share.</summary>
internal sealed class PhraseSystem : ITranslationSystem
{
    public const string Name = "phrase";

    /// <summary>What the bits of a <see cref="Coverage"/> allow.</summary>
    public const int MaxDistortionLimit = 30;

    private const string BeamName = "beam";
    private const string DistortionLimitName = "distortion";
    private const string TableLimitName = "table";

    private readonly LanguageModel _languageModel;
    private readonly string?[] _targetWords;
    private readonly Func<string, byte[], byte[][]>? _fetchSlices;

    /// <summary>Opens the parts. <paramref name="fetchSlices"/> is given for a partitioned model: see <see cref="SlicingSearcher"/>.</summary>
    public PhraseSystem(
        SystemSettings settings,
        Func<string, string> pathOf,
        Func<string, byte[], byte[][]>? fetchSlices = null
    )
    {
        _fetchSlices = fetchSlices;
        Source = new Vocabulary(pathOf(PartNames.SourceVocabulary));
        Target = new Vocabulary(pathOf(PartNames.TargetVocabulary));
        Table = new PhraseTable(pathOf(PartNames.Phrases));
        _languageModel = Models.LanguageModels.LanguageModel.Open(pathOf(PartNames.LanguageModel));
        _targetWords = new string?[Target.Count];
        DistortionLimit = settings.Limits.GetValueOrDefault(DistortionLimitName, -1);
        TableLimit = settings.Limits.GetValueOrDefault(TableLimitName);
        Beam = settings.Limits.GetValueOrDefault(BeamName);
        if (
            settings.Weights.Count != FeatureCount
            || DistortionLimit is < 0 or > MaxDistortionLimit
            || TableLimit < 1
            || Beam < 1
        )
        {
            Dispose();
            throw new MtcException(
                $"The weights or limits in {ModelManifest.FileName} do not fit {pathOf(PartNames.Phrases)}. Retrain the model."
            );
        }
    }

    /// <summary>Null until the model learns a corrected sentence.</summary>
    public Overlay? Overlay { get; private set; }

    public Vocabulary Source { get; }

    public Vocabulary Target { get; }

    public PhraseTable Table { get; }

    public NgramTrie LanguageModel => _languageModel.Trie;

    /// <summary>The longest jump between the sources of consecutive phrases.</summary>
    public int DistortionLimit { get; }

    /// <summary>The most translations of a source phrase that search tries.</summary>
    public int TableLimit { get; }

    /// <summary>The beam when none is asked for.</summary>
    public int Beam { get; }

    public int FeatureCount => PhraseFeatures.Table + Table.ScoreCount;

    public static SystemSettings Settings(
        IReadOnlyList<FeatureWeight> weights,
        int beam,
        int distortionLimit,
        int tableLimit
    ) =>
        new(
            Name,
            weights,
            new Dictionary<string, int>
            {
                [BeamName] = beam,
                [DistortionLimitName] = distortionLimit,
                [TableLimitName] = tableLimit,
            }
        );

    /// <summary>A target word as a string, made once. Two threads may both make it, which is harmless.</summary>
    public string TargetWord(int id) => _targetWords[id] ??= Target[id].ToString();

    public ISearcher NewSearcher() =>
        _fetchSlices is null
            ? new PhraseSearcher(this)
            : new SlicingSearcher(new PhraseSearcher(this), Source, Table, LanguageModel, _fetchSlices);

    public void Dispose()
    {
        Source.Dispose();
        Target.Dispose();
        Table.Dispose();
        _languageModel.Dispose();
        Overlay?.Dispose();
    }

    public static PhraseSystem Open(SystemSettings settings, ModelParts parts)
    {
        var system = new PhraseSystem(settings, parts.PathOf, parts.FetchSlices);
        system.Overlay = parts.Has(LearnedParts.Phrases) ? new Overlay(parts, system.Target) : null;
        return system;
    }
}
