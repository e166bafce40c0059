using Cluster.Engine.Models.LanguageModels;
using Cluster.Engine.Models.Lexicons;

namespace Cluster.Engine.Search.Slices;

/// <summary>A searcher that takes one sentence at a time, and whose lexicon and language model can be replaced by slices.</summary>
internal interface ISliceSearcher : ISearcher
{
    void Use(PhraseTable table, NgramTrie languageModel);

    /// <summary>Every word that the language model could be asked about for a sentence, apart from the markers. Repeats do no harm.</summary>
    IEnumerable<int> TargetWords(string[] tokens, SearchRequest request);

    SearchResult Search(string[] tokens, SearchRequest request);

    IEnumerable<SearchResult> ISearcher.Search(IReadOnlyList<string[]> sentences, SearchRequest request) =>
        sentences.Select(tokens => Search(tokens, request));
}
