using Cluster.Engine.Learning.Analysis;
using Cluster.Engine.Models;
using Cluster.Engine.Models.LanguageModels;
using Cluster.Engine.Search;
using Cluster.Engine.Systems.Stack.Decoding;
using Cluster.Engine.Systems.Stack.IbmModels;

namespace Cluster.Engine.Systems.Stack;

/// <summary>
/// The open parts of word-based translation with an IBM model and bracket-guided search (Wu and Ng, 1995), which all
/// its searchers share. <see cref="BracketSearch"/> explains the search.
/// </summary>
internal sealed class StackSystem : ITranslationSystem
{
    // The names of its search limits in the manifest.
    public const string BeamName = "beam";
    public const string WindowName = "window";

    private readonly LanguageModel _languageModel;
    private readonly string?[] _targetTokens;

    /// <summary>Opens the other parts, and takes over <paramref name="channel"/>, which it disposes of.</summary>
    public StackSystem(SystemSettings settings, ModelParts parts, Channel channel, int featureCount)
    {
        Channel = channel;
        Source = new Vocabulary(parts.PathOf(PartNames.SourceVocabulary));
        Target = new Vocabulary(parts.PathOf(PartNames.TargetVocabulary));
        _languageModel = LanguageModel.Open(parts.PathOf(PartNames.LanguageModel));
        Tagger = parts.Has(PartNames.SourceAnalyser) ? Analyser.Open(parts.PathOf(PartNames.SourceAnalyser)) : null;
        _targetTokens = new string?[Target.Count];
        Beam = settings.Limits.GetValueOrDefault(BeamName);
        Window = settings.Limits.GetValueOrDefault(WindowName, -1);
        if (settings.Weights.Count != featureCount || Beam < 1 || Window < 0)
        {
            Dispose();
            throw new MtcException(
                $"The weights or limits of {settings.Name} in {ModelManifest.FileName} do not fit that system. "
                    + "Retrain the model."
            );
        }
    }

    public Channel Channel { get; }

    public Vocabulary Source { get; }

    public Vocabulary Target { get; }

    /// <summary>Tags the source for the <see cref="Bracketer"/>. It is null if the model had no treebank.</summary>
    public Analyser? Tagger { get; }

    /// <summary>The target language model.</summary>
    public NgramTrie Ngrams => _languageModel.Trie;

    /// <summary>The beam when none is asked for.</summary>
    public int Beam { get; }

    /// <summary>
    /// The reordering limit: how many pieces away from its neighbours in the source a piece may be placed.
    /// </summary>
    public int Window { get; }

    /// <summary>A target token as a string, made once. Two threads may both make it, which is harmless.</summary>
    public string TargetToken(int id) => _targetTokens[id] ??= Target[id].ToString();

    public ISearcher NewSearcher() => new StackSearcher(this);

    public void Dispose()
    {
        Channel.Dispose();
        Source.Dispose();
        Target.Dispose();
        Tagger?.Dispose();
        _languageModel.Dispose();
    }
}
