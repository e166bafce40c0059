using Cluster.Engine.Models;
using Cluster.Engine.Models.LanguageModels;
using Cluster.Engine.Models.Lexicons;
using Cluster.Engine.Search;
using Cluster.Engine.Search.Slices;
using Cluster.Engine.Systems.Phrase.Features;

namespace Cluster.Engine.Systems.Phrase;

/// <summary>
/// Phrase-based translation (Koehn, Och and Marcu, 2003), which cuts a sentence into phrases, translates each from a
/// table and puts the translations in order. This class holds the parts, limits and features that all threads share.
/// Each thread searches with its own <see cref="PhraseSearcher"/>.
/// </summary>
internal sealed class PhraseSystem : ITranslationSystem
{
    public const string Name = "phrase";

    /// <summary>The highest distortion limit that the bits of a <see cref="Coverage"/> allow.</summary>
    public const int MaxDistortionLimit = 30;

    private const string BeamName = "beam";
    private const string DistortionLimitName = "distortion";
    private const string TableLimitName = "table";

    private readonly LanguageModel _languageModel;
    private readonly string?[] _targetWords;

    // Null unless the model is partitioned.
    private readonly Func<string, byte[], byte[][]>? _fetchSlices;

    /// <summary>Maps the parts, and binds the features to the model's weights.</summary>
    /// <exception cref="MtcException">A limit is out of range, or no feature provides one of the weights.</exception>
    public PhraseSystem(SystemSettings settings, ModelParts parts, PhraseFeatures features)
    {
        _fetchSlices = parts.FetchSlices;
        Source = new Vocabulary(parts.PathOf(PartNames.SourceVocabulary));
        Target = new Vocabulary(parts.PathOf(PartNames.TargetVocabulary));
        Table = new PhraseTable(parts.PathOf(PartNames.Phrases));
        _languageModel = LanguageModel.Open(parts.PathOf(PartNames.LanguageModel));
        _targetWords = new string?[Target.Count];
        DistortionLimit = settings.Limits.GetValueOrDefault(DistortionLimitName, -1);
        TableLimit = settings.Limits.GetValueOrDefault(TableLimitName);
        Beam = settings.Limits.GetValueOrDefault(BeamName);
        try
        {
            CheckLimits(parts);
            Features = new BoundFeatures(features, settings, new FeatureContext(Source, Target, Table.ScoreCount));
            Overlay = parts.Has(LearnedParts.Phrases) ? new CorrectionOverlay(parts, Target) : null;
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public Vocabulary Source { get; }

    public Vocabulary Target { get; }

    public PhraseTable Table { get; }

    /// <summary>The trained language model.</summary>
    public NgramTrie Ngrams => _languageModel.Trie;

    public BoundFeatures Features { get; }

    /// <summary>Null until the model learns a corrected sentence.</summary>
    public CorrectionOverlay? Overlay { get; }

    /// <summary>The longest jump between the sources of consecutive phrases.</summary>
    public int DistortionLimit { get; }

    /// <summary>The most translations of a source phrase that search tries.</summary>
    public int TableLimit { get; }

    /// <summary>The beam when none is asked for.</summary>
    public int Beam { get; }

    /// <summary>What a manifest records for a phrase system with these weights and limits.</summary>
    public static SystemSettings Settings(
        IReadOnlyList<FeatureWeight> weights,
        int beam,
        int distortionLimit,
        int tableLimit
    )
    {
        var limits = new Dictionary<string, int>
        {
            [BeamName] = beam,
            [DistortionLimitName] = distortionLimit,
            [TableLimitName] = tableLimit,
        };
        return new SystemSettings(Name, weights, limits);
    }

    /// <summary>A target word as a string, made once. Two threads may both make it, which is harmless.</summary>
    public string TargetWord(int id) => _targetWords[id] ??= Target[id].ToString();

    public ISearcher NewSearcher()
    {
        var searcher = new PhraseSearcher(this);
        return _fetchSlices is null ? searcher : new SlicingSearcher(searcher, Source, Table, Ngrams, _fetchSlices);
    }

    public void Dispose()
    {
        Source.Dispose();
        Target.Dispose();
        Table.Dispose();
        _languageModel.Dispose();
        Overlay?.Dispose();
    }

    private void CheckLimits(ModelParts parts)
    {
        if (DistortionLimit is < 0 or > MaxDistortionLimit || TableLimit < 1 || Beam < 1)
        {
            throw new MtcException(
                $"The weights or limits in {ModelManifest.FileName} do not fit {parts.PathOf(PartNames.Phrases)}. "
                    + "Retrain the model."
            );
        }
    }
}
