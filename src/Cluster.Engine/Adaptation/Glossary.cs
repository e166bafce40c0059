using System.Globalization;
using Cluster.Engine.Search;
using Cluster.Engine.Text;

namespace Cluster.Engine.Adaptation;

/// <summary>
/// Finds terms in sentences. A row of its table is a term's tokens in folded case, each followed by a space; its source
/// and its target as written; and the number of its change. Thread-safe.
/// </summary>
internal sealed class Glossary(TextTable table, TextCodec codec) : IDisposable
{
    private const int Key = 0;
    private const int Source = 1;
    private const int Target = 2;
    private const int ChangeNumber = 3;

    /// <summary>Makes the table. Of two entries with the same source, the later one counts.</summary>
    public static TextTable Compile(IEnumerable<(int Change, TextPair Pair)> terms, TextCodec codec) =>
        new(
            terms
                .Reverse()
                .DistinctBy(term => term.Pair.Source)
                .Select(term =>
                {
                    string[] words = codec.Source.Tokenize(term.Pair.Source, out List<Token> places);
                    string key = string.Concat(
                        words.Select((word, i) => KeyOf(word, places[i], term.Pair.Source, codec.Source) + " ")
                    );
                    return new[]
                    {
                        key,
                        term.Pair.Source,
                        term.Pair.Target,
                        term.Change.ToString(CultureInfo.InvariantCulture),
                    };
                })
        );

    /// <summary>
    /// The terms of a segment, whose first token has the index <paramref name="first"/> in its line. Where matches overlap the longest
    /// wins, then the leftmost, then the earlier glossary's.
    /// </summary>
    public static ForcedTerm[] Find(IReadOnlyList<Glossary> glossaries, PreparedLine line, int segment, int first)
    {
        var matches = new List<Match>();
        foreach (Glossary glossary in glossaries)
        {
            glossary.AddMatches(line, line.Segments[segment], first, matches);
        }

        var terms = new List<ForcedTerm>();
        Span<bool> taken = matches.Count == 0 ? [] : new bool[line.Segments[segment].Length];
        foreach (Match match in matches.OrderBy(match => match.Start - match.End).ThenBy(match => match.Start))
        {
            if (!taken[match.Start..match.End].Contains(true))
            {
                taken[match.Start..match.End].Fill(true);
                terms.Add(
                    match.Glossary.Force(
                        match,
                        line.Text.AsSpan(line.Tokens[first + match.Start].Start..line.Tokens[first + match.End - 1].End)
                    )
                );
            }
        }

        terms.Sort((a, b) => a.Start - b.Start);
        return [.. terms];
    }

    public void Dispose() => table.Dispose();

    private static string KeyOf(string word, Token place, string text, TextSide side) =>
        Casing.Fold(
            place.IsPlaceholder ? text[place.Start..place.End]
                : side.IsTokenized || Spacing.Body(word).Length == word.Length ? word
                : Spacing.Body(word).ToString(),
            side.Language
        );

    /// <summary>How many capitals an entry has, or -1 if the text lacks one of them.</summary>
    private static int SharedCapitals(ReadOnlySpan<char> entry, ReadOnlySpan<char> text)
    {
        int capitals = 0,
            at = 0;
        foreach (char c in entry)
        {
            if (char.IsLetter(c))
            {
                while (at < text.Length && !char.IsLetter(text[at]))
                {
                    at++;
                }

                if (char.IsUpper(c) && at < text.Length && !char.IsUpper(text[at]))
                {
                    return -1;
                }

                capitals += char.IsUpper(c) ? 1 : 0;
                at++;
            }
        }

        return capitals;
    }

    private void AddMatches(PreparedLine line, string[] words, int first, List<Match> matches)
    {
        string[] keys = new string[words.Length];
        int length = 0;
        for (int i = 0; i < words.Length; i++)
        {
            length += (keys[i] = KeyOf(words[i], line.Tokens[first + i], line.Text, codec.Source)).Length + 1;
        }

        // Tokenised text is often in lower case throughout, which says nothing against an entry's capitals.
        bool caseless = codec.Source.IsTokenized && !Casing.HasUpper(line.Text);
        Span<char> buffer = length <= 1024 ? stackalloc char[length] : new char[length];
        for (int start = 0; start < words.Length; start++)
        {
            for (int end = start + 1, filled = 0, row = 0; end <= words.Length; end++)
            {
                keys[end - 1].CopyTo(buffer[filled..]);
                buffer[(filled += keys[end - 1].Length + 1) - 1] = ' ';
                ReadOnlySpan<char> key = buffer[..filled];
                if (!table[row = table.Seek(key, row), Key].StartsWith(key))
                {
                    break;
                }

                ReadOnlySpan<char> text = line.Text.AsSpan(
                    line.Tokens[first + start].Start..line.Tokens[first + end - 1].End
                );
                (int best, int most) = (-1, caseless ? -2 : -1);
                for (; table[row, Key].SequenceEqual(key); row++)
                {
                    (best, most) =
                        SharedCapitals(table[row, Source], text) is int capitals && capitals > most
                            ? (row, capitals)
                            : (best, most);
                }

                if (best >= 0)
                {
                    matches.Add(new Match(this, best, start, end));
                }
            }
        }
    }

    /// <summary>The joiner gives a term the capitals of its sentence. This adds those of a term that is in capitals by itself.</summary>
    private ForcedTerm Force(Match match, ReadOnlySpan<char> text)
    {
        (string[] words, string[] spelling) = Wording.Of(table[match.Row, Target].ToString(), codec.Target);
        if (
            !codec.Target.IsTokenized
            && Casing.HasUpper(text)
            && Casing.IsAllCaps([text.ToString()])
            && !Casing.IsAllCaps([table[match.Row, Source].ToString()])
        )
        {
            spelling =
            [
                .. spelling.Select(
                    (word, i) => words[i] == Placeholder.Token ? word : Casing.Upper(word, codec.Target.Language)
                ),
            ];
        }

        return new ForcedTerm(match.Start, match.End, words, spelling)
        {
            Change = int.Parse(table[match.Row, ChangeNumber], CultureInfo.InvariantCulture),
        };
    }

    private sealed record Match(Glossary Glossary, int Row, int Start, int End);
}
