using Cluster.Engine.Models.Lexicons;

namespace Cluster.Engine.Systems.Chunk;

/// <summary>
/// The bilingual dictionary of <c>chunk</c>, which gives the senses of source words: their possible translations. It is
/// a view of the user's lexicon and of the short entries of a learned phrase table. Either may be missing.
/// </summary>
internal sealed class ChunkDictionary(PhraseTable? userLexicon, PhraseTable? learnedLexicon)
{
    // A dictionary has words and a few fixed expressions, each with a few senses, so most learned pairs are ignored.
    private const int LongestLearnedSource = 3;
    private const int MostLearnedSenses = 8;

    /// <summary>The index, among an entry's scores, of the log probability of the target given the source.</summary>
    private const int DirectScore = 2;

    /// <summary>
    /// The senses of some source words, commonest first. The user's entries for them replace learned ones.
    /// </summary>
    public List<PhraseEntry> Senses(ReadOnlySpan<int> words)
    {
        ulong hash = PhraseHash.Of(words);
        if (userLexicon is not null)
        {
            long offset = userLexicon.Find(hash, words);
            if (offset != PhraseTable.NoEntry)
            {
                // Training stored these in the order of their probabilities.
                return PhraseEntry.Read(userLexicon, offset);
            }
        }

        if (learnedLexicon is null || words.Length > LongestLearnedSource)
        {
            return [];
        }

        // Words that the table lacks read as an empty list.
        List<PhraseEntry> learned = PhraseEntry.Read(learnedLexicon, learnedLexicon.Find(hash, words));
        return [.. learned.OrderByDescending(entry => entry.Scores[DirectScore]).Take(MostLearnedSenses)];
    }
}
