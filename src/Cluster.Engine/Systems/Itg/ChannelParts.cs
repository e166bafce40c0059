using Cluster.Engine.Models;
using Cluster.Engine.Models.LanguageModels;
using Cluster.Engine.Models.Lexicons;
using Cluster.Engine.Search;
using Cluster.Engine.Search.Slices;
using Cluster.Engine.Systems.Common;
using Cluster.Engine.Systems.Phrase;

namespace Cluster.Engine.Systems.Itg;

/// <summary>The lexicons, language model and limits of a channel system.</summary>
internal sealed class ChannelParts : IDisposable
{
    /// <summary>The words that may have no counterpart in the other language.</summary>
    public const string SingletonsPart = "channel.singletons";

    private const string BeamName = "beam";
    private const string TableLimitName = "table";

    private readonly LanguageModel _languageModel;
    private readonly ModelParts _parts;

    public ChannelParts(SystemSettings settings, ModelParts parts)
    {
        _parts = parts;
        (Beam, TableLimit) = (settings.Limits[BeamName], settings.Limits[TableLimitName]);
        Source = new Vocabulary(parts.PathOf(PartNames.SourceVocabulary));
        Target = new Vocabulary(parts.PathOf(PartNames.TargetVocabulary));
        Learned = parts.Has(PartNames.Phrases) ? new PhraseTable(parts.PathOf(PartNames.Phrases)) : null;
        Given = parts.Has(PartNames.UserLexicon) ? new PhraseTable(parts.PathOf(PartNames.UserLexicon)) : null;
        Singletons = new Singletons(parts.PathOf(ChannelParts.SingletonsPart));
        _languageModel = Models.LanguageModels.LanguageModel.Open(parts.PathOf(PartNames.LanguageModel));
    }

    public Vocabulary Source { get; }

    public Vocabulary Target { get; }

    /// <summary>The phrase pairs of the corpus, if there was one.</summary>
    public PhraseTable? Learned { get; }

    /// <summary>The user's lexicon, if there was one.</summary>
    public PhraseTable? Given { get; }

    public Singletons Singletons { get; }

    public NgramTrie LanguageModel => _languageModel.Trie;

    public int Beam { get; }

    /// <summary>The most learned translations of a source phrase that search tries.</summary>
    public int TableLimit { get; }

    public static Dictionary<string, int> Limits() => new() { [BeamName] = 50, [TableLimitName] = 20 };

    public static void Train(TrainingData data)
    {
        bool hasCorpus = data.Source.Count > 0;
        if (hasCorpus)
        {
            PhraseTrainer.Train(data);
        }

        if (data.Lexicon.Count > 0 && !data.Has(PartNames.UserLexicon))
        {
            using var languageModel = Models.LanguageModels.LanguageModel.Open(data.PathOf(PartNames.LanguageModel));
            LexiconEntry.WriteTable(data.Lexicon, languageModel.Trie, data.PathOf(PartNames.UserLexicon));
        }

        if (!data.Has(ChannelParts.SingletonsPart))
        {
            Singletons.Write(
                data.PathOf(ChannelParts.SingletonsPart),
                hasCorpus ? data.Aligned : null,
                data.Source.Vocabulary.Count,
                data.Lexicon
            );
        }
    }

    /// <summary>The searcher itself, or for a partitioned model one that feeds it slices.</summary>
    public ISearcher Serve(ISliceSearcher searcher) =>
        _parts.FetchSlices is { } fetch && Learned is not null
            ? new SlicingSearcher(searcher, Source, Learned, LanguageModel, fetch)
            : searcher;

    public void Dispose()
    {
        Source.Dispose();
        Target.Dispose();
        Learned?.Dispose();
        Given?.Dispose();
        Singletons.Dispose();
        _languageModel.Dispose();
    }
}
