using System.Globalization;
using Cluster.Engine.Search;
using Cluster.Engine.Text;

namespace Cluster.Engine.Adaptation;

/// <summary>
/// Finds a user's terms in sentences, so that search can be made to use their translations. Thread-safe.
/// <para>
/// The terms are rows of a <see cref="TextTable"/>, sorted by their tokens in folded case. From each token of a
/// sentence the key is extended one token at a time, for as long as some row starts with it, much as in a trie. An
/// entry in lower case matches text in any case, but an entry's capitals must be in the text too: "Bill" does not match
/// "bill".
/// </para>
/// </summary>
internal sealed class TermMatcher(TextTable table, TextCodec codec) : IDisposable
{
    // The term's tokens in folded case, each followed by a space.
    private const int KeyColumn = 0;

    // The term and its translation, as the user wrote them.
    private const int SourceColumn = 1;
    private const int TargetColumn = 2;

    // The number of the change that gave the term, in decimal digits.
    private const int ChangeColumn = 3;

    private const int MaxKeyOnStack = 1024;
    private const int LacksCapital = -1;

    /// <summary>Makes the table. Of two entries with the same source, the later one counts.</summary>
    public static TextTable Compile(IEnumerable<LoggedPair> terms, TextCodec codec)
    {
        IEnumerable<LoggedPair> latest = terms.Reverse().DistinctBy(term => term.Pair.Source);
        return new TextTable(latest.Select(term => RowOf(term.Pair, term.Change, codec.Source)));
    }

    /// <summary>
    /// The terms of a segment, in order. Where matches overlap, the longest wins, then the leftmost, and then that of
    /// the earlier glossary.
    /// </summary>
    /// <param name="glossaries">The glossaries to search.</param>
    /// <param name="line">The line that has the segment.</param>
    /// <param name="segment">The segment's index.</param>
    /// <param name="first">The index in the line of the segment's first token.</param>
    public static ForcedTerm[] Find(IReadOnlyList<TermMatcher> glossaries, PreparedLine line, int segment, int first)
    {
        var sentence = new Sentence(line, line.Segments[segment], first);
        List<Match> matches = [];
        foreach (TermMatcher glossary in glossaries)
        {
            glossary.AddMatches(sentence, matches);
        }

        if (matches.Count == 0)
        {
            return [];
        }

        List<ForcedTerm> terms = [];
        bool[] isInTerm = new bool[sentence.Words.Length];
        foreach (Match match in matches.OrderByDescending(match => match.Length).ThenBy(match => match.Start))
        {
            Span<bool> covered = isInTerm.AsSpan(match.Start..match.End);
            if (!covered.Contains(true))
            {
                covered.Fill(true);
                terms.Add(match.Glossary.TermOf(match, sentence.TextOf(match.Start, match.End)));
            }
        }

        terms.Sort((a, b) => a.Start.CompareTo(b.Start));
        return [.. terms];
    }

    public void Dispose() => table.Dispose();

    private static string[] RowOf(TextPair term, int change, TextSide side)
    {
        string[] words = side.Tokenize(term.Source, out List<Token> places);
        string key = string.Concat(words.Select((word, i) => KeyOf(word, places[i], term.Source, side) + " "));
        return [key, term.Source, term.Target, change.ToString(CultureInfo.InvariantCulture)];
    }

    /// <summary>A token as keys spell it: folded, without spacing marks, and for a placeholder its real text.</summary>
    private static string KeyOf(string word, Token place, string text, TextSide side)
    {
        if (place.IsPlaceholder)
        {
            word = text[place.Start..place.End];
        }
        else if (!side.IsTokenized && Spacing.WithoutMarks(word).Length < word.Length)
        {
            word = Spacing.WithoutMarks(word).ToString();
        }

        return Casing.Fold(word, side.Language);
    }

    /// <summary>
    /// How many capitals an entry has, or <see cref="LacksCapital"/> if the text has one of them in lower case. The two
    /// are compared letter by letter, because their spacing may differ.
    /// </summary>
    private static int CountSharedCapitals(ReadOnlySpan<char> entry, ReadOnlySpan<char> text)
    {
        int capitals = 0;
        int at = 0;
        foreach (char letter in entry)
        {
            if (!char.IsLetter(letter))
            {
                continue;
            }

            while (at < text.Length && !char.IsLetter(text[at]))
            {
                at++;
            }

            if (char.IsUpper(letter))
            {
                if (at < text.Length && !char.IsUpper(text[at]))
                {
                    return LacksCapital;
                }

                capitals++;
            }

            at++;
        }

        return capitals;
    }

    private void AddMatches(Sentence sentence, List<Match> matches)
    {
        string[] keys = new string[sentence.Words.Length];
        int longestKey = 0;
        for (int i = 0; i < keys.Length; i++)
        {
            keys[i] = KeyOf(sentence.Words[i], sentence.TokenAt(i), sentence.Line.Text, codec.Source);
            longestKey += keys[i].Length + 1;
        }

        // Tokenised text is often in lower case throughout, which says nothing against an entry's capitals.
        bool isCaseless = codec.Source.IsTokenized && !Casing.HasUpper(sentence.Line.Text);
        Span<char> buffer = longestKey <= MaxKeyOnStack ? stackalloc char[longestKey] : new char[longestKey];
        for (int start = 0; start < keys.Length; start++)
        {
            int keyLength = 0;
            int row = 0;
            for (int end = start + 1; end <= keys.Length; end++)
            {
                string lastToken = keys[end - 1];
                lastToken.CopyTo(buffer[keyLength..]);
                buffer[keyLength + lastToken.Length] = ' ';
                keyLength += lastToken.Length + 1;

                // A longer key sorts after a shorter one, so each search goes on from the last.
                ReadOnlySpan<char> key = buffer[..keyLength];
                row = table.Seek(key, row);
                if (!table[row, KeyColumn].StartsWith(key))
                {
                    break;
                }

                if (ChooseByCase(key, row, sentence.TextOf(start, end), isCaseless) is int chosen)
                {
                    matches.Add(new Match(this, chosen, start, end));
                }
            }
        }
    }

    /// <summary>
    /// Of the rows that have a key, the first that shares the most capitals with the text, if any fits.
    /// </summary>
    private int? ChooseByCase(ReadOnlySpan<char> key, int firstRow, ReadOnlySpan<char> text, bool isCaseless)
    {
        int? bestRow = null;
        int mostCapitals = int.MinValue;
        for (int row = firstRow; table[row, KeyColumn].SequenceEqual(key); row++)
        {
            int capitals = CountSharedCapitals(table[row, SourceColumn], text);
            bool fits = isCaseless || capitals != LacksCapital;
            if (fits && capitals > mostCapitals)
            {
                bestRow = row;
                mostCapitals = capitals;
            }
        }

        return bestRow;
    }

    private ForcedTerm TermOf(Match match, ReadOnlySpan<char> text)
    {
        Wording wording = Wording.Of(table[match.Row, TargetColumn].ToString(), codec.Target);

        // The joiner gives a term the capitals of its sentence, but not those of a term that is in capitals by itself.
        if (!codec.Target.IsTokenized && IsShouted(text, table[match.Row, SourceColumn]))
        {
            wording = wording.InCapitals(codec.Target.Language);
        }

        return new ForcedTerm(match.Start, match.End, wording.Words, wording.Spelling)
        {
            Change = int.Parse(table[match.Row, ChangeColumn], CultureInfo.InvariantCulture),
        };
    }

    /// <summary>Whether some text is all in capitals although the entry that it matches is not.</summary>
    private static bool IsShouted(ReadOnlySpan<char> text, ReadOnlySpan<char> entry) =>
        Casing.HasUpper(text) && Casing.IsAllCaps([text.ToString()]) && !Casing.IsAllCaps([entry.ToString()]);

    /// <summary>A segment of a line, with the index in the line of its first token.</summary>
    private readonly record struct Sentence(PreparedLine Line, string[] Words, int FirstToken)
    {
        public Token TokenAt(int index) => Line.Tokens[FirstToken + index];

        /// <summary>A run of its tokens as the user wrote them.</summary>
        public ReadOnlySpan<char> TextOf(int start, int end) =>
            Line.Text.AsSpan(TokenAt(start).Start..TokenAt(end - 1).End);
    }

    /// <summary>
    /// A row of a glossary that matches the tokens from <paramref name="Start"/> up to <paramref name="End"/>.
    /// </summary>
    private sealed record Match(TermMatcher Glossary, int Row, int Start, int End)
    {
        public int Length => End - Start;
    }
}
