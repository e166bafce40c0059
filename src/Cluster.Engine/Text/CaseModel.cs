using System.Runtime.InteropServices;
using Cluster.Engine.PartFiles;

namespace Cluster.Engine.Text;

/// <summary>
/// The usual case of each word, which undoes the capitals that come from a word's place and not from the word.
/// Sections: the language code; where each entry starts; the entries in UTF-16, each a folded spelling and then its
/// usual one, in ordinal order; and for each word whether it was ever capitalised inside a sentence. Thread-safe.
/// </summary>
internal sealed class CaseModel : IDisposable
{
    // Words that a title may leave in lower case are no longer than this.
    private const int MinorWordLength = 4;

    private static readonly PartFormat Format = new("case", 1, Sections: 4);

    private readonly MappedPart _part;
    private readonly Language _language;

    private CaseModel(string path)
    {
        _part = new MappedPart(path, Format);
        _language = new Language(_part.Section<char>(0).ToString());
    }

    public static CaseModel Open(string path) => new(path);

    /// <summary>Learns from lines tokenised by <see cref="TextSide"/>, and writes the part.</summary>
    public static void Learn(IEnumerable<string[]> sentences, string language, string path)
    {
        var conventions = new Language(language);
        Dictionary<string, Evidence> forms = new(StringComparer.Ordinal);
        foreach (string[] line in sentences)
        {
            for (int start = 0, end; start < line.Length; start = end)
            {
                end = Sentences.End(line, start, conventions);
                Count(line.AsSpan(start..end), forms);
            }
        }

        var words = forms
            .GroupBy(form => Casing.Fold(form.Key, conventions), StringComparer.Ordinal)
            .Where(group => group.Any(form => form.Key.Any(c => char.IsUpper(c) || char.IsLower(c))))
            .OrderBy(group => group.Key, StringComparer.Ordinal)
            .Select(group =>
                (
                    Folded: group.Key,
                    Usual: group
                        .OrderByDescending(form => (form.Value.Telling, form.Value.Other))
                        .ThenByDescending(form => form.Key, StringComparer.Ordinal)
                        .First()
                        .Key,
                    Named: group.Any(form => form.Value.Telling > 0 && char.IsUpper(form.Key[0]))
                )
            )
            .ToList();
        List<int> starts = [0];
        foreach ((string folded, string usual, _) in words)
        {
            starts.Add(checked(starts[^1] + folded.Length));
            starts.Add(checked(starts[^1] + usual.Length));
        }

        using var part = new PartWriter(path, Format);
        part.WriteSection<char>(conventions.Code);
        part.WriteSection<int>(CollectionsMarshal.AsSpan(starts));
        part.WriteSection<char>(string.Concat(words.Select(word => word.Folded + word.Usual)));
        part.WriteSection<bool>([.. words.Select(word => word.Named)]);
    }

    /// <summary>Gives their usual case to the first words of a line's sentences, and to sentences in capitals or title case.</summary>
    public void Normalize(string[] tokens)
    {
        for (int start = 0, end; start < tokens.Length; start = end)
        {
            end = Sentences.End(tokens, start, _language);
            NormalizeSentence(tokens.AsSpan(start..end));
        }
    }

    /// <summary>The same for one sentence. Words that the corpus lacks keep their case.</summary>
    public void NormalizeSentence(Span<string> tokens)
    {
        int first = FirstWord(tokens);
        if (Casing.IsAllCaps(tokens) || IsTitle(tokens, first))
        {
            foreach (ref string token in tokens)
            {
                token = Find(token) is >= 0 and int word ? Usual(word).ToString() : token;
            }
        }
        else if (
            first < tokens.Length
            && Find(tokens[first]) is >= 0 and int word
            && Usual(word)[1..].SequenceEqual(tokens[first].AsSpan(1))
        )
        {
            // Only the first letter is in doubt: "US" at the start of a sentence is not "us".
            tokens[first] = Usual(word).ToString();
        }
    }

    public void Dispose() => _part.Dispose();

    // The first word that has letters, unless a number or a placeholder starts the sentence and it goes on in lower case.
    private static int FirstWord(ReadOnlySpan<string> tokens)
    {
        int first = 0;
        while (
            first < tokens.Length
            && (
                !Casing.IsWord(tokens[first])
                || (
                    tokens[first] == Placeholder.Token
                    && first + 1 < tokens.Length
                    && !char.IsLower(tokens[first + 1][0])
                )
            )
        )
        {
            first++;
        }

        return first;
    }

    // A capital tells nothing at the start of a sentence, after a quote or a colon, or where every word has one.
    private static void Count(ReadOnlySpan<string> tokens, Dictionary<string, Evidence> forms)
    {
        int first = FirstWord(tokens),
            capitalised = 0;
        bool hasLower = false;
        foreach (string token in tokens)
        {
            hasLower |= char.IsLower(token[0]);
            capitalised += char.IsUpper(token[0]) ? 1 : 0;
        }

        bool heading = !hasLower && (capitalised > 2 || Casing.IsAllCaps(tokens));
        for (int i = 0; i < tokens.Length; i++)
        {
            ref Evidence evidence = ref CollectionsMarshal.GetValueRefOrAddDefault(forms, tokens[i], out _);
            bool telling =
                !Casing.HasUpper(tokens[i])
                || (!heading && i > first && (tokens[i - 1] == "," || Casing.IsWord(tokens[i - 1])));
            evidence = telling
                ? evidence with
                {
                    Telling = evidence.Telling + 1,
                }
                : evidence with
                {
                    Other = evidence.Other + 1,
                };
        }
    }

    // "Good Morning" and "Close the Door" are titles; "I am Bill" and "Tom is in New York" are not.
    private bool IsTitle(ReadOnlySpan<string> tokens, int first)
    {
        int lower = 0,
            capitalised = 0;
        for (int i = 0; i < tokens.Length; i++)
        {
            // The halves of "Don't" and "L'homme" were one word to whoever typed the capitals.
            string token = tokens[i];
            bool attached = token is "n't" or "n’t" || (i > 0 && tokens[i - 1] is [_, .., '\'' or '’']);
            if (char.IsLower(token[0]) && !attached && !Casing.HasUpper(token))
            {
                if (token.Length > MinorWordLength)
                {
                    return false;
                }

                lower++;
            }

            capitalised += char.IsUpper(token[0]) ? 1 : 0;
        }

        int doubtful = 0,
            unheardOf = 0;
        for (int i = first + 1; i < tokens.Length && capitalised > lower; i++)
        {
            if (
                Casing.HasUpper(tokens[i])
                && tokens[i - 1] is not [_, .., '.']
                && Find(tokens[i]) is >= 0 and int word
                && !Casing.HasUpper(Usual(word))
            )
            {
                doubtful++;
                unheardOf += _part.Section<bool>(3)[word] ? 0 : 1;
            }
        }

        return unheardOf > 0 || doubtful > lower;
    }

    private ReadOnlySpan<char> Usual(int word) => Entry((2 * word) + 1);

    private ReadOnlySpan<char> Entry(int index) =>
        _part.Section<char>(2)[_part.Section<int>(1)[index].._part.Section<int>(1)[index + 1]];

    private int Find(string token)
    {
        string folded = Casing.Fold(token, _language);
        for (int low = 0, high = (int)_part.Count<bool>(3) - 1; low <= high; )
        {
            int middle = (low + high) >>> 1,
                order = Entry(2 * middle).SequenceCompareTo(folded);
            if (order == 0)
            {
                return middle;
            }

            (low, high) = order < 0 ? (middle + 1, high) : (low, middle - 1);
        }

        return -1;
    }

    private readonly record struct Evidence(long Telling, long Other);
}
