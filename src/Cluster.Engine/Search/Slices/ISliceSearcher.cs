using Cluster.Engine.Models.LanguageModels;
using Cluster.Engine.Models.Lexicons;

namespace Cluster.Engine.Search.Slices;

/// <summary>
/// A searcher that a <see cref="SlicingSearcher"/> can run on a partitioned model. It takes one sentence at a time, and
/// its lexicon and language model can be replaced by slices: the parts of them that a batch of sentences can use.
/// </summary>
internal interface ISliceSearcher : ISearcher
{
    /// <summary>Replaces the lexicon and the language model, and drops whatever was kept from the old ones.</summary>
    void Use(PhraseTable table, NgramTrie languageModel);

    /// <summary>
    /// Every word that the language model could be asked about for a sentence, apart from the markers of its start and
    /// end. Repeats do no harm.
    /// </summary>
    IEnumerable<int> TargetWords(string[] tokens, SearchRequest request);

    SearchResult Search(string[] tokens, SearchRequest request);

    IEnumerable<SearchResult> ISearcher.Search(IReadOnlyList<string[]> sentences, SearchRequest request) =>
        sentences.Select(tokens => Search(tokens, request));
}
