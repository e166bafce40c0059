using Cluster.Engine.Analysis.Learning;

namespace Cluster.Engine.Analysis;

/// <summary>
/// Turns one word into another, as from <c>cities</c> to <c>city</c> or back, within a context such as a tag. A word that was
/// seen gets the rule that it had. Any other gets the rule that most words with the same ending had.
/// </summary>
internal static class Rewriter
{
    private const int LongestEnding = 6;
    private const int LongestPrefix = 3;
    private const int ShortestStem = 3;

    // A rule that fewer words follow is an exception, and is not passed on.
    private const int Regular = 2;

    /// <summary>Stores the rules of one context. <paramref name="pairs"/> has one output for each input, and inputs are in lower case.</summary>
    public static void Learn(Lexicon.Builder lexicon, ulong context, IEnumerable<(string From, string To)> pairs)
    {
        (string Word, string Rule)[] words = [.. pairs.Select(pair => (pair.From, Rule(pair.From, pair.To)))];
        HashSet<string> regular = [.. words.CountBy(word => word.Rule).Where(rule => rule.Value >= Regular || words.Length < Regular).Select(rule => rule.Key)];
        Dictionary<string, string> endings = new(StringComparer.Ordinal);
        for (int length = 0; length <= LongestEnding; length++)
        {
            // An ending holds all that its rule takes off, and leaves a stem.
            foreach (var group in words.Where(word => word.Word.Length > length && word.Rule[1] <= length && regular.Contains(word.Rule)).GroupBy(word => word.Word[^length..], word => word.Rule))
            {
                string? inherited = Inherited(group.Key);
                string rule = group.CountBy(rule => rule).MaxBy(rule => (rule.Value, rule.Key == inherited)).Key;
                if (rule != inherited)
                {
                    lexicon.Add(Features.Hash(context, group.Key), endings[group.Key] = rule);
                }
            }
        }

        foreach ((string word, string rule) in words)
        {
            lexicon.Add(Features.Hash(~context, word), rule);
        }

        string? Inherited(string ending) => endings.GetValueOrDefault(ending) ?? (ending.Length == 0 ? null : Inherited(ending[1..]));
    }

    /// <summary>The rule of a word that was seen in this context, or none.</summary>
    public static ReadOnlySpan<char> Seen(Lexicon lexicon, ulong context, string key) => lexicon.Text(Features.Hash(~context, key));

    /// <summary>The rule for the word's longest known ending, or none.</summary>
    public static ReadOnlySpan<char> Guess(Lexicon lexicon, ulong context, string key)
    {
        for (int length = Math.Min(LongestEnding, key.Length - 1); length >= 0; length--)
        {
            if (lexicon.Text(Features.Hash(context, key.AsSpan(key.Length - length))) is [_, var cut, .. var texts] rule
                && texts.IndexOf('\t') + cut < key.Length && key.AsSpan().StartsWith(texts[..texts.IndexOf('\t')]))
            {
                return rule;
            }
        }

        return [];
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

        int first = texts.IndexOf('\t'), second = texts.LastIndexOf('\t');
        return first + cut > word.Length ? word : string.Concat(texts[(first + 1)..second], word.AsSpan(first, word.Length - first - cut), texts[(second + 1)..]);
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
                (oldPrefix, newPrefix, stem) = shared >= ShortestStem && shared > stem ? (cut, added, shared) : (oldPrefix, newPrefix, stem);
            }
        }

        return $"{(to == output ? 'x' : 'X')}{(char)(from.Length - oldPrefix - stem)}{from[..oldPrefix]}\t{to[..newPrefix]}\t{to[(newPrefix + stem)..]}";
    }
}
