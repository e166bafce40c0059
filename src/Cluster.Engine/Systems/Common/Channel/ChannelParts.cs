using Cluster.Engine.Models;
using Cluster.Engine.Models.LanguageModels;
using Cluster.Engine.Models.Lexicons;
using Cluster.Engine.Search;
using Cluster.Engine.Search.Slices;

namespace Cluster.Engine.Systems.Common.Channel;

/// <summary>
/// The parts and limits that <c>itg</c>, <c>grammatical</c> and <c>chunk</c> share. In the terms of the noisy channel,
/// the lexicons and the singletons are the channel, which says how words translate, and the language model is the
/// source. There may be a lexicon learned from a corpus, one that the user wrote, or both. <see cref="ChannelTrainer"/>
/// writes them.
/// </summary>
internal sealed class ChannelParts : IDisposable
{
    /// <summary>The name of the part that <see cref="Singletons"/> reads.</summary>
    public const string SingletonsPart = "channel.singletons";

    private const string BeamName = "beam";
    private const string TableLimitName = "table";
    private const int DefaultBeam = 50;
    private const int DefaultTableLimit = 20;

    private readonly LanguageModel _languageModel;
    private readonly ModelParts _parts;

    public ChannelParts(SystemSettings settings, ModelParts parts)
    {
        _parts = parts;
        Beam = settings.Limits[BeamName];
        TableLimit = settings.Limits[TableLimitName];
        Source = new Vocabulary(parts.PathOf(PartNames.SourceVocabulary));
        Target = new Vocabulary(parts.PathOf(PartNames.TargetVocabulary));
        LearnedLexicon = OpenIfPresent(PartNames.Phrases);
        UserLexicon = OpenIfPresent(PartNames.UserLexicon);
        Singletons = new Singletons(parts.PathOf(SingletonsPart));
        _languageModel = LanguageModel.Open(parts.PathOf(PartNames.LanguageModel));
    }

    public Vocabulary Source { get; }

    public Vocabulary Target { get; }

    /// <summary>The phrase pairs of the corpus, if there was one.</summary>
    public PhraseTable? LearnedLexicon { get; }

    /// <summary>The lexicon that the user wrote, if there was one.</summary>
    public PhraseTable? UserLexicon { get; }

    public Singletons Singletons { get; }

    public NgramTrie TargetLanguageModel => _languageModel.Trie;

    /// <summary>The beam for a request that names none.</summary>
    public int Beam { get; }

    /// <summary>The most learned translations of a source phrase that search tries.</summary>
    public int TableLimit { get; }

    /// <summary>The search limits that a new model records in its manifest.</summary>
    public static Dictionary<string, int> DefaultLimits() =>
        new() { [BeamName] = DefaultBeam, [TableLimitName] = DefaultTableLimit };

    /// <summary>
    /// For a partitioned model, wraps a searcher in one that feeds it slices. Otherwise returns it as it is.
    /// </summary>
    public ISearcher WithSlicesIfPartitioned(ISliceSearcher searcher)
    {
        if (_parts.FetchSlices is { } fetch && LearnedLexicon is not null)
        {
            return new SlicingSearcher(searcher, Source, LearnedLexicon, TargetLanguageModel, fetch);
        }

        return searcher;
    }

    public void Dispose()
    {
        Source.Dispose();
        Target.Dispose();
        LearnedLexicon?.Dispose();
        UserLexicon?.Dispose();
        Singletons.Dispose();
        _languageModel.Dispose();
    }

    private PhraseTable? OpenIfPresent(string part) => _parts.Has(part) ? new PhraseTable(_parts.PathOf(part)) : null;
}
