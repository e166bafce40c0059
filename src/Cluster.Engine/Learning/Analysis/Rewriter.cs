using Cluster.Engine.Learning.Analysis.Perceptrons;

namespace Cluster.Engine.Learning.Analysis;

/// <summary>
/// Turns one word into another, as from <c>cities</c> to <c>city</c> or back, within a context such as a tag. A word that was
/// seen gets the rule that it had. Any other gets the rule that most words with the same ending had, unless
/// that makes no known word and a less likely rule does.
/// </summary>
internal static class Rewriter
{
    private const int LongestEnding = 6;
    private const int RulesPerEnding = 3;
    private const int LongestPrefix = 3;
    private const int ShortestStem = 3;

    // A rule that fewer words follow is an exception, and is not passed on.
    private const int Regular = 2;

    /// <summary>Stores the rules of one context. <paramref name="pairs"/> has one output for each input, and inputs are in lower case.</summary>
    public static void Learn(Lexicon.Builder lexicon, ulong context, IEnumerable<(string From, string To)> pairs)
    {
        (string Word, string Rule)[] words = [.. pairs.Select(pair => (pair.From, Rule(pair.From, pair.To)))];
        HashSet<string> regular =
        [
            .. words
                .CountBy(word => word.Rule)
                .Where(rule => rule.Value >= Regular || words.Length < Regular)
                .Select(rule => rule.Key),
        ];
        Dictionary<string, string[]> endings = new(StringComparer.Ordinal);
        for (int length = 0; length <= LongestEnding; length++)
        {
            // An ending holds all that its rule takes off, and leaves a stem.
            foreach (
                var group in words
                    .Where(word => word.Word.Length > length && word.Rule[1] <= length && regular.Contains(word.Rule))
                    .GroupBy(word => word.Word[^length..], word => word.Rule)
            )
            {
                string[] inherited =
                [
                    .. Enumerable.Range(1, length).SelectMany(cut => endings.GetValueOrDefault(group.Key[cut..], [])),
                ];
                string[] rules =
                [
                    .. group
                        .CountBy(rule => rule)
                        .OrderByDescending(rule => (rule.Value, rule.Key == inherited.FirstOrDefault()))
                        .Select(rule => rule.Key)
                        .Take(RulesPerEnding),
                ];
                if (rules[0] != inherited.FirstOrDefault() || rules.Except(inherited).Any())
                {
                    endings[group.Key] = rules;
                    foreach ((int rank, string rule) in rules.Index())
                    {
                        lexicon.Add(Features.Hash(context + ((ulong)rank << 32), group.Key), rule);
                    }
                }
            }
        }

        foreach ((string word, string rule) in words)
        {
            lexicon.Add(Features.Hash(~context, word), rule);
        }
    }

    /// <summary>The rule of a word that was seen in this context, or none.</summary>
    public static ReadOnlySpan<char> Seen(Lexicon lexicon, ulong context, string key) =>
        lexicon.Text(Features.Hash(~context, key));

    /// <summary>The likeliest rule for the word's ending, or none.</summary>
    public static ReadOnlySpan<char> Guess(Lexicon lexicon, ulong context, string key)
    {
        ReadOnlySpan<char> likeliest = [];
        for (int length = Math.Min(LongestEnding, key.Length - 1); length >= 0; length--)
        {
            for (
                ulong rank = 0;
                lexicon.Text(Features.Hash(context + (rank << 32), key.AsSpan(key.Length - length)))
                    is [_, var cut, .. var texts] rule;
                rank++
            )
            {
                ReadOnlySpan<char> prefix = texts[..texts.IndexOf('\t')];
                if (!key.AsSpan().StartsWith(prefix) || prefix.Length + cut + (cut > 0 ? 1 : 0) >= key.Length)
                {
                    continue;
                }

                string result = Apply(rule, key);
                if (result == key ? likeliest.IsEmpty : lexicon.Number(Lexicon.Key(Entry.Known, result)) > 0)
                {
                    return rule;
                }

                likeliest = likeliest.IsEmpty ? rule : likeliest;
            }
        }

        return likeliest;
    }

    /// <summary>Whether the words that this rule made had a capital.</summary>
    public static bool Capitalises(ReadOnlySpan<char> rule) => rule is ['X', ..];

    /// <summary>Rewrites a word. What stays of it keeps its case.</summary>
    public static string Apply(ReadOnlySpan<char> rule, string word)
    {
        if (rule is not [_, var cut, .. var texts])
        {
            return word;
        }

        int first = texts.IndexOf('\t'),
            second = texts.LastIndexOf('\t');
        return first + cut > word.Length
            ? word
            : string.Concat(
                texts[(first + 1)..second],
                word.AsSpan(first, word.Length - first - cut),
                texts[(second + 1)..]
            );
    }

    // Whether the output has a capital, the number of letters to cut from the end, and between tabs the old prefix, the new prefix and the new ending.
    private static string Rule(string from, string output)
    {
        string to = output.ToLowerInvariant();
        (int oldPrefix, int newPrefix, int stem) = (0, 0, from.AsSpan().CommonPrefixLength(to));
        for (int length = 1; length <= LongestPrefix && length < Math.Min(from.Length, to.Length); length++)
        {
            foreach ((int cut, int added) in (ReadOnlySpan<(int, int)>)[(length, 0), (0, length)])
            {
                int shared = from.AsSpan(cut).CommonPrefixLength(to.AsSpan(added));
                (oldPrefix, newPrefix, stem) =
                    shared >= ShortestStem && shared > stem ? (cut, added, shared) : (oldPrefix, newPrefix, stem);
            }
        }

        return $"{(to == output ? 'x' : 'X')}{(char)(from.Length - oldPrefix - stem)}{from[..oldPrefix]}\t{to[..newPrefix]}\t{to[(newPrefix + stem)..]}";
    }
}
