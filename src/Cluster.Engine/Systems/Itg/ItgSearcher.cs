using Cluster.Engine.Models.LanguageModels;
using Cluster.Engine.Models.Lexicons;
using Cluster.Engine.Search;
using Cluster.Engine.Search.Slices;
using Cluster.Engine.Systems.Common.Channel;

namespace Cluster.Engine.Systems.Itg;

/// <summary>
/// One thread's decoder for <c>itg</c>. It gives the chart the lexicon's entries for each span, the words that may be
/// inserted and the cost of skipping each word, and parses with the <see cref="BracketingGrammar"/>. That grammar joins
/// anything, and every token can at least be copied, so there is always a translation.
/// </summary>
internal sealed class ItgSearcher(ChannelParts parts, EntryStore entries) : ISliceSearcher
{
    private const int MostSkippedInARow = 2;

    /// <summary>
    /// Reordering stays within this many words, so that time grows only linearly with longer sentences.
    /// </summary>
    private const int WidestReordering = 16;

    private readonly ChannelChart _chart = new(parts, entries, BracketingGrammar.Rules);

    public void Use(PhraseTable table, NgramTrie languageModel) => entries.Use(table, languageModel);

    public IEnumerable<int> TargetWords(string[] tokens, SearchRequest request)
    {
        IEnumerable<int> insertable = parts.Singletons.Insertions.ToArray().Select(insertion => insertion.Word);
        return entries.TargetWords(tokens, request).Concat(insertable);
    }

    public SearchResult Search(string[] tokens, SearchRequest request) =>
        Search(tokens, entries.Collect(tokens, request), request);

    /// <summary>Searches the sentence whose spans the entry store has just collected.</summary>
    public SearchResult Search(string[] tokens, List<SpanEntries> spans, SearchRequest request)
    {
        _chart.Start(tokens.Length, request);
        _chart.AddInsertions(BracketingGrammar.Inserted, InsertableEntries(), BracketingGrammar.Label);
        var skips = new Skip[tokens.Length];
        foreach (SpanEntries span in spans)
        {
            foreach (Entry entry in span.Entries)
            {
                var leaf = new Leaf(entry, BracketingGrammar.Label);
                _chart.AddLeaf(span.Start, span.End, BracketingGrammar.Translated, leaf);
            }

            if (span.Length == 1)
            {
                skips[span.Start] = SkipOf(span);
            }
        }

        // The chart must be wide enough for the longest entry, which a user may have written.
        int widest = Math.Max(WidestReordering, spans.Max(span => span.Length));
        return _chart.Finish(tokens, skips, request, MostSkippedInARow, widest, mostSteps: int.MaxValue);
    }

    private Entry[] InsertableEntries()
    {
        Singletons.Insertion[] insertions = parts.Singletons.Insertions.ToArray();
        return Array.ConvertAll(insertions, insertion => entries.Insertion([insertion.Word], insertion.LogProb));
    }

    private Skip SkipOf(SpanEntries token)
    {
        // A word that can only be copied may be a name, so it stays unless the user said that it can go.
        int word = entries.SourceWords[token.Start];
        bool mustStay = token.IsCopied && !parts.Singletons.IsMarked(word);
        return mustStay ? Skip.Never : new Skip(parts.Singletons.SkipLogProbs[word]);
    }
}
