using Cluster.Engine.Models;
using Cluster.Engine.Models.LanguageModels;
using Cluster.Engine.Models.Lexicons;
using Cluster.Engine.Models.Partitions;

namespace Cluster.Engine.Search.Slices;

/// <summary>
/// Searches a partitioned model. For each batch it asks every partition of the lexicon for the sentences' phrases, then
/// every partition of the language model for the n-grams that their translations can spell, and searches on those slices.
/// A slice keeps every score and every state that search can reach, so the results are those of the whole model.
/// </summary>
/// <param name="searcher">Does the searching.</param>
/// <param name="source">The source vocabulary.</param>
/// <param name="tableHead">What is left of the lexicon under its own name.</param>
/// <param name="modelHead">Likewise of the language model.</param>
/// <param name="fetch">Sends a request to all the partitions of the named part.</param>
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
        for (int next = 0; next < sentences.Count; )
        {
            var phrases = new SliceRequest(SliceKind.Phrases);
            while (!phrases.IsFull && next + phrases.Sentences < sentences.Count)
            {
                phrases.Add([.. sentences[next + phrases.Sentences].Select(token => source.Find(token))]);
            }

            PhraseTable table = tableHead.WithEntries(fetch(PartNames.Phrases, phrases.ToBytes()));
            for (int end = next + phrases.Sentences; next < end; )
            {
                // Options are chosen by their stored estimates, so the head is enough to find out which words they have.
                searcher.Use(table, modelHead);
                var ngrams = new SliceRequest(SliceKind.Ngrams);
                while (!ngrams.IsFull && next + ngrams.Sentences < end)
                {
                    IEnumerable<int> words = searcher
                        .TargetWords(sentences[next + ngrams.Sentences], request)
                        .Select(modelHead.Known);
                    ngrams.Add([Vocabulary.SentenceStart, Vocabulary.SentenceEnd, .. words.Distinct()]);
                }

                searcher.Use(table, _joiner.Join(fetch(PartNames.LanguageModel, ngrams.ToBytes())));
                for (int last = next + ngrams.Sentences; next < last; next++)
                {
                    yield return searcher.Search(sentences[next], request);
                }
            }
        }
    }
}
