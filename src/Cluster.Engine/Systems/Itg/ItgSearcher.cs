using Cluster.Engine.Models.LanguageModels;
using Cluster.Engine.Models.Lexicons;
using Cluster.Engine.Search;
using Cluster.Engine.Search.Charts;
using Cluster.Engine.Search.Slices;
using Cluster.Engine.Systems.Grammatical.Grammars;

namespace Cluster.Engine.Systems.Itg;

/// <summary>
/// Searches the stochastic bracketing channel (Wu, 1996), which always has a parse. Its one category is split in two, so that
/// a straight run has one bracketing and not exponentially many: A -> [A B] | B, and B -> ⟨A A⟩ | entry.
/// </summary>
internal sealed class ItgSearcher(ChannelParts parts, EntryStore entries) : ISliceSearcher
{
    private const int Any = Grammar.Start;
    private const int Unit = 1;
    private const int Translated = 2;
    private const int Singleton = 3;
    private const int Joined = 1;

    private const int MostSkipped = 2;

    // Reordering stays within this many words, so time grows only linearly with longer sentences.
    private const int Widest = 16;

    private static readonly ChartGrammar Bracketing = new(
        [
            [new(Unit, Any, false, Joined, 0), new(Any, Unit, true, Joined, 0)],
            [],
            [],
            [],
        ],
        [
            [
                [],
                [],
                [
                    new(Unit, ChartGrammar.NoRule, 0),
                    new(Unit, Joined, 0, Singleton, Before: true),
                    new(Unit, Joined, 0, Singleton),
                ],
                [],
            ],
            [
                [],
                [new(Any, ChartGrammar.NoRule, 0)],
                [],
                [],
            ],
        ],
        [new([], [], 0), new([], ["A"], 0)]
    );

    private readonly ChannelChart _chart = new(parts, entries, Bracketing);

    public void Use(PhraseTable table, NgramTrie languageModel) => entries.Use(table, languageModel);

    public IEnumerable<int> TargetWords(string[] tokens, SearchRequest request) =>
        entries
            .TargetWords(tokens, request)
            .Concat(parts.Singletons.Insertions.ToArray().Select(insertion => insertion.Word));

    public SearchResult Search(string[] tokens, SearchRequest request) =>
        Search(tokens, entries.Collect(tokens, request), request);

    /// <summary>Searches the sentence that the store has just collected.</summary>
    public SearchResult Search(string[] tokens, List<SpanEntries> spans, SearchRequest request)
    {
        _chart.Start(tokens.Length, request);
        _chart.AddInsertions(
            Singleton,
            Array.ConvertAll(parts.Singletons.Insertions.ToArray(), insertion =>
                entries.Insertion([insertion.Word], insertion.LogProb)
            ),
            "A"
        );
        var skips = new Skip[tokens.Length];
        foreach ((int start, int end, Entry[] choices) in spans)
        {
            foreach (Entry entry in choices)
            {
                _chart.Add(start, end, Translated, new Leaf(entry, "A", 0));
            }

            // A word that can only be copied may be a name, so it stays unless the user said that it can go.
            if (end == start + 1)
            {
                int word = entries.Words[start];
                skips[start] =
                    !choices[0].IsCopy || parts.Singletons.IsMarked(word)
                        ? new Skip(parts.Singletons.Skips[word])
                        : Skip.Never;
            }
        }

        return _chart.Finish(
            tokens,
            skips,
            request,
            MostSkipped,
            Math.Max(Widest, spans.Max(span => span.End - span.Start)),
            int.MaxValue
        );
    }
}
