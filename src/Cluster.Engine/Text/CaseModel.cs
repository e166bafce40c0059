using System.Runtime.InteropServices;
using Cluster.Engine.PartFiles;

namespace Cluster.Engine.Text;

/// <summary>
/// A truecaser. It knows the usual case of each word of the corpus, and with that it undoes the capitals that come from
/// a word's place and not from the word, so that "The" and "the" share their statistics. Words that the corpus lacks
/// keep their case. Thread-safe.
/// </summary>
internal sealed class CaseModel : IDisposable
{
    // The language's code.
    private const int LanguageSection = 0;

    // Where each spelling starts in the next section, and where the last one ends.
    private const int StartsSection = 1;

    // In UTF-16, each word's folded spelling and then its usual one. Words are in ordinal order of the folded spelling.
    private const int SpellingsSection = 2;

    // For each word, whether it was ever capitalised inside a sentence.
    private const int MayBeNameSection = 3;

    private const int SpellingsPerWord = 2;

    // Words that a title may leave in lower case, such as "the" and "with", are no longer than this.
    private const int MinorWordLength = 4;

    private static readonly PartFormat Format = new("case", Version: 1, Sections: 4);

    private readonly MappedPart _part;
    private readonly Language _language;

    private CaseModel(string path)
    {
        _part = new MappedPart(path, Format);
        _language = new Language(_part.Section<char>(LanguageSection).ToString());
    }

    public static CaseModel Open(string path) => new(path);

    /// <summary>Learns from lines tokenised by <see cref="TextSide"/>, and writes the part.</summary>
    public static void Learn(IEnumerable<string[]> sentences, string language, string path)
    {
        var conventions = new Language(language);
        var counts = new CaseCounts(conventions);
        foreach (string[] line in sentences)
        {
            counts.Add(line);
        }

        Write(counts.ToWords(), conventions, path);
    }

    /// <summary>Applies <see cref="NormalizeSentence"/> to each sentence of a line.</summary>
    public void Normalize(string[] tokens)
    {
        int start = 0;
        while (start < tokens.Length)
        {
            int end = Sentences.End(tokens, start, _language);
            NormalizeSentence(tokens.AsSpan(start..end));
            start = end;
        }
    }

    /// <summary>
    /// Gives a sentence's first word its usual case, or all its words if it is in capitals or in title case.
    /// </summary>
    public void NormalizeSentence(Span<string> tokens)
    {
        int firstWord = Casing.FirstWord(tokens);
        if (Casing.IsAllCaps(tokens) || IsTitle(tokens, firstWord))
        {
            for (int i = 0; i < tokens.Length; i++)
            {
                if (TryFind(tokens[i], out int word))
                {
                    tokens[i] = UsualSpelling(word).ToString();
                }
            }
        }
        else if (firstWord < tokens.Length && TryFind(tokens[firstWord], out int word))
        {
            // Only the first letter is in doubt: "US" at the start of a sentence is not "us".
            ReadOnlySpan<char> usual = UsualSpelling(word);
            if (usual[1..].SequenceEqual(tokens[firstWord].AsSpan(1)))
            {
                tokens[firstWord] = usual.ToString();
            }
        }
    }

    public void Dispose() => _part.Dispose();

    private static void Write(List<WordCase> words, Language language, string path)
    {
        List<int> starts = [0];
        foreach (WordCase word in words)
        {
            starts.Add(checked(starts[^1] + word.Folded.Length));
            starts.Add(checked(starts[^1] + word.Usual.Length));
        }

        using var part = new PartWriter(path, Format);
        part.WriteSection<char>(language.Code);
        part.WriteSection<int>(CollectionsMarshal.AsSpan(starts));
        part.WriteSection<char>(string.Concat(words.Select(word => word.Folded + word.Usual)));
        part.WriteSection<bool>([.. words.Select(word => word.MayBeName)]);
    }

    // The halves of "Don't" and "L'homme" were one word to whoever typed the capitals.
    private static bool IsSecondHalfOfWord(ReadOnlySpan<string> tokens, int index) =>
        tokens[index] is "n't" or "n’t" || (index > 0 && tokens[index - 1] is [_, .., '\'' or '’']);

    /// <summary>
    /// Whether a sentence is in title case. "Good Morning" and "Close the Door" are, but "I am Bill" and "Tom is in New
    /// York" are not. A title has more capitalised words than others, and only short words in lower case.
    /// </summary>
    private bool IsTitle(ReadOnlySpan<string> tokens, int firstWord)
    {
        int lowerCaseWords = 0;
        int capitalisedWords = 0;
        for (int i = 0; i < tokens.Length; i++)
        {
            string token = tokens[i];
            if (char.IsUpper(token[0]))
            {
                capitalisedWords++;
            }
            else if (char.IsLower(token[0]) && !IsSecondHalfOfWord(tokens, i) && !Casing.HasUpper(token))
            {
                if (token.Length > MinorWordLength)
                {
                    return false;
                }

                lowerCaseWords++;
            }
        }

        return capitalisedWords > lowerCaseWords && HasCapitalsBeyondNames(tokens, firstWord, lowerCaseWords);
    }

    /// <summary>
    /// Whether names cannot explain the capitals after the first word. Among the capitalised words that are usually in
    /// lower case, either one was never seen as a name, or there are more than there are words in lower case.
    /// </summary>
    private bool HasCapitalsBeyondNames(ReadOnlySpan<string> tokens, int firstWord, int lowerCaseWords)
    {
        int unusualCapitals = 0;
        for (int i = firstWord + 1; i < tokens.Length; i++)
        {
            bool followsAbbreviation = tokens[i - 1] is [_, .., '.'];
            if (followsAbbreviation || !Casing.HasUpper(tokens[i]))
            {
                continue;
            }

            if (TryFind(tokens[i], out int word) && !Casing.HasUpper(UsualSpelling(word)))
            {
                if (!_part.Section<bool>(MayBeNameSection)[word])
                {
                    return true;
                }

                unusualCapitals++;
            }
        }

        return unusualCapitals > lowerCaseWords;
    }

    private ReadOnlySpan<char> FoldedSpelling(int word) => Spelling(SpellingsPerWord * word);

    private ReadOnlySpan<char> UsualSpelling(int word) => Spelling((SpellingsPerWord * word) + 1);

    private ReadOnlySpan<char> Spelling(int index)
    {
        ReadOnlySpan<int> starts = _part.Section<int>(StartsSection);
        return _part.Section<char>(SpellingsSection)[starts[index]..starts[index + 1]];
    }

    /// <summary>Finds the number of a word, in whatever case, by binary search.</summary>
    private bool TryFind(string token, out int word)
    {
        string folded = Casing.Fold(token, _language);
        int low = 0;
        int high = (int)_part.Count<bool>(MayBeNameSection) - 1;
        while (low <= high)
        {
            word = (low + high) >>> 1;
            int order = FoldedSpelling(word).SequenceCompareTo(folded);
            if (order == 0)
            {
                return true;
            }

            if (order < 0)
            {
                low = word + 1;
            }
            else
            {
                high = word - 1;
            }
        }

        word = -1;
        return false;
    }
}
