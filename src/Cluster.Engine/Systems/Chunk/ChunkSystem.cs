using Cluster.Engine.Learning.Analysis;
using Cluster.Engine.Models;
using Cluster.Engine.Models.Lexicons;
using Cluster.Engine.Search;
using Cluster.Engine.Systems.Common.Channel;
using Cluster.Engine.Text;

namespace Cluster.Engine.Systems.Chunk;

/// <summary>
/// Chunk-by-chunk transfer (Chen and Chen, 1995), which needs a dictionary and text in each language, but no parallel
/// corpus. It cuts a sentence into chunks, such as noun phrases, and finds the predicate-argument structures among
/// them. Word associations choose the sense of each word, rules reorder the structures, and the language model orders
/// the words inside each chunk. This class holds the parts that the <see cref="ChunkSearcher"/>s share.
/// </summary>
internal sealed class ChunkSystem : ITranslationSystem
{
    public const string Name = "chunk";

    private readonly ChunkDictionary _dictionary;

    public ChunkSystem(SystemSettings settings, ModelParts parts)
    {
        Parts = new ChannelParts(settings, parts);
        TargetSide = new TextSide(parts.Manifest.To, parts.Manifest.Tokenized, isTarget: true);
        SourceAnalyser = Analyser.Open(parts.PathOf(PartNames.SourceAnalyser));
        Associations = new Associations(parts.PathOf(ChunkKind.AssociationsPart));
        RulesOfStructure = StructureRuleStorage.Read(parts.PathOf(ChunkKind.StructuresPart));
        _dictionary = new ChunkDictionary(Parts.UserLexicon, Parts.LearnedLexicon);
    }

    public ChannelParts Parts { get; }

    /// <summary>Splits the target words that structure rules have into tokens.</summary>
    public TextSide TargetSide { get; }

    /// <summary>Tags, lemmatises and chunks the source.</summary>
    public Analyser SourceAnalyser { get; }

    public Associations Associations { get; }

    /// <summary>The rules for each predicate-argument structure, by its name.</summary>
    public ILookup<string, StructureRule> RulesOfStructure { get; }

    /// <inheritdoc cref="ChunkDictionary.Senses"/>
    public List<PhraseEntry> Senses(ReadOnlySpan<int> words) => _dictionary.Senses(words);

    public ISearcher NewSearcher() => new ChunkSearcher(this);

    public void Dispose()
    {
        Parts.Dispose();
        SourceAnalyser.Dispose();
        Associations.Dispose();
    }
}
