using Cluster.Engine.Learning.Analysis;
using Cluster.Engine.Models;
using Cluster.Engine.Models.Lexicons;
using Cluster.Engine.Search;
using Cluster.Engine.Search.Charts;
using Cluster.Engine.Systems.Common.Channel;
using Cluster.Engine.Systems.Grammatical.Grammars;

namespace Cluster.Engine.Systems.Grammatical;

/// <summary>
/// The stochastic grammatical channel (Wu and Wong, 1998). It needs a grammar of only the target language. Each rule is
/// also mirrored, which lets it match its symbols in reverse order, and source words take the tags of their
/// translations. The grammar can then parse the source, and every parse is a grammatical target sentence. This class
/// holds the parts that the <see cref="GrammaticalSearcher"/>s share.
/// </summary>
internal sealed class GrammaticalSystem : ITranslationSystem
{
    public const string Name = "grammatical";

    /// <summary>What the manifest calls <see cref="MostSkipped"/>.</summary>
    public const string SkipName = "skip";

    public GrammaticalSystem(SystemSettings settings, ModelParts parts)
    {
        Parts = new ChannelParts(settings, parts);
        MostSkipped = settings.Limits[SkipName];
        Grammar = GrammarStorage.Read(parts.PathOf(GrammaticalKind.GrammarPart));
        SourceRules = GrammarCompiler.ForSource(Grammar);
        TargetRules = GrammarCompiler.ForTarget(Grammar);
        SymbolsOfWords = new PhraseTable(parts.PathOf(GrammaticalKind.WordsPart));
        if (parts.Has(PartNames.SourceAnalyser))
        {
            SourceTagger = Analyser.Open(parts.PathOf(PartNames.SourceAnalyser));
        }
    }

    public ChannelParts Parts { get; }

    /// <summary>The paper's K: the most source words in a row that may go untranslated.</summary>
    public int MostSkipped { get; }

    public Grammar Grammar { get; }

    /// <summary>The grammar with its mirrored rules, compiled to parse the source.</summary>
    public ChartGrammar SourceRules { get; }

    /// <summary>The grammar as it stands, compiled to parse the target words of an entry.</summary>
    public ChartGrammar TargetRules { get; }

    /// <summary>The symbols of each target word, as <see cref="TaggedWords.Write"/> stores them.</summary>
    public PhraseTable SymbolsOfWords { get; }

    /// <summary>Tags unknown words, if the model was trained with a source treebank.</summary>
    public Analyser? SourceTagger { get; }

    public ISearcher NewSearcher() => Parts.WithSlicesIfPartitioned(new GrammaticalSearcher(this));

    public void Dispose()
    {
        Parts.Dispose();
        SymbolsOfWords.Dispose();
        SourceTagger?.Dispose();
    }
}
