using Cluster.Engine.Learning.Analysis;
using Cluster.Engine.Models;
using Cluster.Engine.Models.Lexicons;
using Cluster.Engine.Search;
using Cluster.Engine.Search.Charts;
using Cluster.Engine.Systems.Grammatical.Grammars;
using Cluster.Engine.Systems.Itg;

namespace Cluster.Engine.Systems.Grammatical;

/// <summary>The stochastic grammatical channel (Wu and Wong, 1998): a mirrored target grammar parses the source.</summary>
internal sealed class GrammaticalSystem : ITranslationSystem
{
    public const string Name = "grammatical";

    public const string SkipName = "skip";

    public GrammaticalSystem(SystemSettings settings, ModelParts parts)
    {
        Parts = new ChannelParts(settings, parts);
        MostSkipped = settings.Limits[SkipName];
        Grammar = Grammar.Read(parts.PathOf(GrammaticalKind.GrammarPart));
        (Channel, Plain) = (GrammarCompiler.Channel(Grammar), GrammarCompiler.Plain(Grammar));
        Words = new PhraseTable(parts.PathOf(GrammaticalKind.WordsPart));
        Tagger = parts.Has(PartNames.SourceAnalyser) ? Analyser.Open(parts.PathOf(PartNames.SourceAnalyser)) : null;
    }

    public ChannelParts Parts { get; }

    /// <summary>The paper's K: the most source words in a row that may go untranslated.</summary>
    public int MostSkipped { get; }

    public Grammar Grammar { get; }

    public ChartGrammar Channel { get; }

    public ChartGrammar Plain { get; }

    /// <summary>The symbols of each target word.</summary>
    public PhraseTable Words { get; }

    public Analyser? Tagger { get; }

    public ISearcher NewSearcher() => Parts.Serve(new GrammaticalSearcher(this));

    public void Dispose()
    {
        Parts.Dispose();
        Words.Dispose();
        Tagger?.Dispose();
    }
}
