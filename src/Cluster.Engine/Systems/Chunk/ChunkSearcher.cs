using Cluster.Engine.Learning.Analysis;
using Cluster.Engine.Search;
using Cluster.Engine.Search.Forests;

namespace Cluster.Engine.Systems.Chunk;

/// <summary>
/// One thread's decoder for <c>chunk</c>. The paper's pipeline analyses the source, transfers it and synthesises the
/// target, and each stage makes one choice. Here only the analysis does. The alternatives of the other two go into a
/// forest, so that the language model has a say in all of them.
/// </summary>
internal sealed class ChunkSearcher(ChunkSystem system) : ISearcher
{
    private readonly RuleSearch _search = new(system.Parts.Target, system.Parts.TargetLanguageModel);

    public IEnumerable<SearchResult> Search(IReadOnlyList<string[]> sentences, SearchRequest request) =>
        sentences.Select(tokens => Search(tokens, request));

    private SearchResult Search(string[] tokens, SearchRequest request)
    {
        var pruning = ForestPruning.For(request.Beam ?? system.Parts.Beam, ChunkFeatures.Scale(request.Weights));
        _search.Start(request.Weights, pruning);

        Word[] words = system.SourceAnalyser.Parse(tokens);
        var lexicon = new SentenceLexicon(system, _search.Maker, tokens, words, request);
        var mapper = new StructureMapper(system, _search.Maker);
        int root = new ChunkChart(_search.Maker, _search.Builder, lexicon, mapper).Build(Chunker.Cut(words));

        // Only an unknown word puts a translation out of coverage.
        return _search.Finish(root, tokens, request, pruning, (_, _) => true);
    }
}
