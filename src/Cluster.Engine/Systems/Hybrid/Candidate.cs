using Cluster.Engine.Evaluation;
using Cluster.Engine.Models.Lexicons;
using Cluster.Engine.Search;

namespace Cluster.Engine.Systems.Hybrid;

/// <summary>An entry of one member system's n-best list, among which the hybrid chooses.</summary>
/// <param name="Member">The member's place among the hybrid's.</param>
/// <param name="Derivation">The translation, with the member's own features and score.</param>
/// <param name="Margin">Its score less that of the member's best, so 0 or below.</param>
/// <param name="Ngrams">The hashes of its n-grams.</param>
internal sealed record Candidate(int Member, Derivation Derivation, float Margin, HashSet<ulong> Ngrams)
{
    private const int LongestNgram = 4;

    // A copied word costs 100, and a margin that large would swamp the other features in tuning.
    private const float LowestMargin = -10;

    public static Candidate[] FromList(int member, IReadOnlyList<Derivation> list) =>
        [.. list.Select(derivation => Of(member, derivation, bestScore: list[0].Score))];

    private static Candidate Of(int member, Derivation derivation, float bestScore)
    {
        float margin = Math.Max(LowestMargin, derivation.Score - bestScore);
        return new Candidate(member, derivation, margin, HashNgrams(derivation));
    }

    private static HashSet<ulong> HashNgrams(Derivation derivation)
    {
        HashSet<ulong> ngrams = [];
        int[] words = Array.ConvertAll(derivation.Tokens, token => (int)ScoreTokenizer.Hash(token.Text));
        for (int start = 0; start < words.Length; start++)
        {
            for (int end = start + 1; end <= Math.Min(words.Length, start + LongestNgram); end++)
            {
                // The second use of an n-gram gets another hash, so it agrees only with lists that also have it twice.
                ulong hash = PhraseHash.Of(words.AsSpan(start..end));
                while (!ngrams.Add(hash))
                {
                    hash++;
                }
            }
        }

        return ngrams;
    }
}
