using Cluster.Engine.Models;
using Cluster.Engine.Models.LanguageModels;
using Cluster.Engine.Models.Lexicons;
using Cluster.Engine.Models.Partitions;

namespace Cluster.Engine.Search.Slices;

/// <summary>
/// Searches a model whose lexicon and language model are partitioned among other nodes. For each batch it asks every
/// partition of the lexicon for the sentences' phrases, then every partition of the language model for the n-grams that
/// their translations can spell, and searches locally on those slices. A slice keeps every score and every state that
/// search can reach, so the results are those of the whole model.
/// </summary>
/// <param name="searcher">Does the searching.</param>
/// <param name="source">The source vocabulary.</param>
/// <param name="tableHead">
/// The small part of the lexicon that every node has, to which fetched entries are added.
/// </param>
/// <param name="modelHead">The small part of the language model that every node has.</param>
/// <param name="fetch">Sends a request to all the partitions of the named part, and returns their answers.</param>
internal sealed class SlicingSearcher(
    ISliceSearcher searcher,
    Vocabulary source,
    PhraseTable tableHead,
    NgramTrie modelHead,
    Func<string, byte[], byte[][]> fetch
) : ISearcher
{
    private readonly SliceJoiner _joiner = new(modelHead.WordCount);

    public IEnumerable<SearchResult> Search(IReadOnlyList<string[]> sentences, SearchRequest request)
    {
        // A request holds only so much. A batch may therefore need several slices of the lexicon, and each of those
        // several slices of the language model.
        int next = 0;
        while (next < sentences.Count)
        {
            SliceRequest phrases = RequestPhrases(sentences, next);
            PhraseTable table = tableHead.WithEntries(fetch(PartNames.Phrases, phrases.ToBytes()));
            int endOfPhrases = next + phrases.Sentences;
            while (next < endOfPhrases)
            {
                // Translations are chosen by their stored estimates, so the head is enough to find out their words.
                searcher.Use(table, modelHead);
                SliceRequest ngrams = RequestNgrams(sentences, next, endOfPhrases, request);
                NgramTrie languageModel = _joiner.Join(fetch(PartNames.LanguageModel, ngrams.ToBytes()));

                searcher.Use(table, languageModel);
                int endOfNgrams = next + ngrams.Sentences;
                while (next < endOfNgrams)
                {
                    yield return searcher.Search(sentences[next], request);
                    next++;
                }
            }
        }
    }

    /// <summary>
    /// A request for the phrases of as many sentences as fit in it, starting with <paramref name="first"/>.
    /// </summary>
    private SliceRequest RequestPhrases(IReadOnlyList<string[]> sentences, int first)
    {
        var phrases = new SliceRequest(SliceKind.Phrases);
        for (int index = first; index < sentences.Count && !phrases.IsFull; index++)
        {
            phrases.Add([.. sentences[index].Select(token => source.Find(token))]);
        }

        return phrases;
    }

    /// <summary>
    /// A request for the n-grams of as many sentences as fit in it, starting with <paramref name="first"/>.
    /// </summary>
    private SliceRequest RequestNgrams(IReadOnlyList<string[]> sentences, int first, int end, SearchRequest request)
    {
        var ngrams = new SliceRequest(SliceKind.Ngrams);
        for (int index = first; index < end && !ngrams.IsFull; index++)
        {
            IEnumerable<int> words = searcher.TargetWords(sentences[index], request).Select(modelHead.KnownOrUnknown);
            ngrams.Add([Vocabulary.SentenceStart, Vocabulary.SentenceEnd, .. words.Distinct()]);
        }

        return ngrams;
    }
}
