using Cluster.Engine.Text;

namespace Cluster.Engine.Learning.Analysis.FeatureExtraction;

/// <summary>
/// A sentence under analysis, with the <see cref="WordAttributes"/> of each word. Each stage of an analyser makes its
/// features from these, and writes its results back for the stages after it. Any position outside the sentence gives a
/// padding word whose attributes are all 0, so features need no checks at the edges.
/// </summary>
internal sealed class SentenceAttributes
{
    private const int MaxShapeLength = 6;
    private const int MaxDistinctLength = 8;

    private readonly WordAttributes[] _words;

    /// <param name="forms">The words, as <see cref="Spelling.CorpusSpelling"/> normalises them.</param>
    /// <param name="isCaseless">Whether the sentence may have been lower-cased, so small letters say nothing.</param>
    public SentenceAttributes(string[] forms, bool isCaseless)
    {
        Forms = forms;
        IsCaseless = isCaseless;
        Keys = Array.ConvertAll(forms, KeyOf);
        _words = new WordAttributes[forms.Length + 1];
        for (int position = 0; position < forms.Length; position++)
        {
            _words[position] = FromSpelling(forms[position], Keys[position], isCaseless);
        }
    }

    /// <summary>Stored analysers depend on the numbers. The padding word has 0.</summary>
    private enum CharacterClass : uint
    {
        Word = 1,
        Number = 2,
        Punctuation = 3,
        Symbol = 4,
    }

    public string[] Forms { get; }

    /// <summary>The <see cref="KeyOf"/> each word.</summary>
    public string[] Keys { get; }

    public bool IsCaseless { get; }

    public int Count => Forms.Length;

    /// <summary>The words, and then the padding word at index <see cref="Count"/>.</summary>
    public ReadOnlySpan<WordAttributes> PaddedWords => _words;

    /// <summary>Each word's place in the tree. The relation labeller sets it, and is the only one to read it.</summary>
    public TreeNeighbours[] Tree { get; set; } = [];

    /// <summary>A word's attributes. A negative position is large when unsigned, so it gives the padding too.</summary>
    public ref WordAttributes this[int position] => ref _words[Math.Min((uint)position, (uint)_words.Length - 1)];

    /// <summary>A word as the lexicon has it: in lower case, and with one double quote for all kinds.</summary>
    public static string KeyOf(string form) => IsDoubleQuote(form) ? "\"" : form.ToLowerInvariant();

    /// <summary>
    /// Hides whether the first word has a capital, if the treebank knows the word, so that a sentence looks the same
    /// whether or not it was true-cased. The tag hints must be set first.
    /// </summary>
    public void HideFirstCapital()
    {
        int first = Array.FindIndex(Forms, form => form.Any(char.IsLetterOrDigit));
        if (first < 0)
        {
            return;
        }

        ref WordAttributes word = ref _words[first];
        bool isKnown = word.TagHint != TagHints.Unknown || word.PennTagHint != TagHints.Unknown;
        if (isKnown && !Forms[first].Skip(1).Any(char.IsUpper))
        {
            // Adding one gives such words shapes of their own.
            word.Shape = ShapeOf(Keys[first], isCaseless: true) + 1;
            word.CasedWord = FeatureHash.Of(Keys[first]);
        }
    }

    private static WordAttributes FromSpelling(string form, string key, bool isCaseless)
    {
        string word = WithZerosForDigits(key);
        return new WordAttributes
        {
            Word = FeatureHash.Of(word),
            CasedWord = FeatureHash.Of(form),
            Shape = ShapeOf(IsDoubleQuote(form) ? word : form, isCaseless),
            CharacterClass = (uint)ClassOf(word),
            Length = (uint)Math.Min(word.Length, MaxDistinctLength),
            Prefix1 = Prefix(word, 1),
            Prefix2 = Prefix(word, 2),
            Prefix3 = Prefix(word, 3),
            Suffix1 = Suffix(word, 1),
            Suffix2 = Suffix(word, 2),
            Suffix3 = Suffix(word, 3),
            Suffix4 = Suffix(word, 4),
            Suffix5 = Suffix(word, 5),
        };
    }

    private static bool IsDoubleQuote(string form) => form is "“" or "”" or "„" or "«" or "»";

    private static string WithZerosForDigits(string word)
    {
        if (!word.AsSpan().ContainsAnyInRange('1', '9'))
        {
            return word;
        }

        return string.Concat(word.Select(character => char.IsAsciiDigit(character) ? '0' : character));
    }

    private static CharacterClass ClassOf(string word)
    {
        if (word.Any(char.IsLetter))
        {
            return CharacterClass.Word;
        }

        if (word.Any(char.IsDigit))
        {
            return CharacterClass.Number;
        }

        return word.All(char.IsPunctuation) ? CharacterClass.Punctuation : CharacterClass.Symbol;
    }

    private static uint Prefix(string word, int length) =>
        FeatureHash.Of(word.AsSpan(0, Math.Min(length, word.Length)));

    private static uint Suffix(string word, int length) =>
        FeatureHash.Of(word.AsSpan(Math.Max(0, word.Length - length)));

    /// <summary>Hashes a symbol for each run of like characters, so <c>McCoy</c> has the shape <c>XxXx</c>.</summary>
    private static uint ShapeOf(string form, bool isCaseless)
    {
        Span<char> shape = stackalloc char[MaxShapeLength];
        int length = 0;
        foreach (char character in form)
        {
            char symbol = ShapeSymbol(character, isCaseless);
            bool startsRun = length == 0 || shape[length - 1] != symbol;
            if (startsRun && length < MaxShapeLength)
            {
                shape[length] = symbol;
                length++;
            }
        }

        return FeatureHash.Of(shape[..length]);
    }

    private static char ShapeSymbol(char character, bool isCaseless) =>
        character switch
        {
            _ when char.IsUpper(character) => 'X',
            _ when char.IsLower(character) => isCaseless ? 'c' : 'x',
            _ when char.IsDigit(character) => '0',
            _ when Characters.IsUnspaced(character) => 'h',
            _ when char.IsLetter(character) => 'l',
            _ => character,
        };
}
