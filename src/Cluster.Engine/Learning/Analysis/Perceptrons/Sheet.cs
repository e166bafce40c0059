using Cluster.Engine.Text;

namespace Cluster.Engine.Learning.Analysis.Perceptrons;

/// <summary>What is known of one word, as hashes. Each stage reads what the stages before it wrote.</summary>
internal struct Cell
{
    /// <summary>The word in lower case with its digits made alike; the word as written; and its pattern of capitals, digits and marks.</summary>
    public uint Word,
        Exact,
        Shape;

    /// <summary>Whether it is a word, a number, punctuation or a symbol.</summary>
    public uint Kind;

    public uint Length,
        Prefix1,
        Prefix2,
        Prefix3,
        Suffix1,
        Suffix2,
        Suffix3,
        Suffix4,
        Suffix5;

    /// <summary>The tags that the word had in each kind of treebank, or 0.</summary>
    public uint TagHint,
        PennHint;

    /// <summary>The universal tag; the same with the fine tag; and the tag that the chunker reads.</summary>
    public uint Tag,
        Fine,
        Penn;

    /// <summary>All the morphological features; and the fine tag with those features that bear on syntax.</summary>
    public uint Bundle,
        Role;

    /// <summary>The tagger's label, and the index of the head.</summary>
    public int TagLabel,
        Head;
}

/// <summary>A sentence under analysis. Beyond either end lies a blank word.</summary>
internal sealed class Sheet
{
    private const int LongestShape = 6;

    private readonly Cell[] _cells;

    /// <summary>Starts from the words in their <see cref="Spelling.Plain(string)"/> spelling. In a <paramref name="caseless"/> sentence small letters say nothing.</summary>
    public Sheet(string[] texts, bool caseless)
    {
        (Texts, Caseless) = (texts, caseless);
        Keys = Array.ConvertAll(texts, KeyOf);
        _cells = new Cell[texts.Length + 1];
        for (int i = 0; i < texts.Length; i++)
        {
            string key = Keys[i].AsSpan().ContainsAnyInRange('1', '9')
                ? string.Concat(Keys[i].Select(c => char.IsAsciiDigit(c) ? '0' : c))
                : Keys[i];
            _cells[i] = new Cell
            {
                Word = Features.Hash(key),
                Exact = Features.Hash(texts[i]),
                Shape = ShapeOf(IsQuote(texts[i]) ? key : texts[i], caseless),
                Kind =
                    key.Any(char.IsLetter) ? 1u
                    : key.Any(char.IsDigit) ? 2u
                    : key.All(char.IsPunctuation) ? 3u
                    : 4u,
                Length = (uint)Math.Min(key.Length, 8),
                Prefix1 = Prefix(key, 1),
                Prefix2 = Prefix(key, 2),
                Prefix3 = Prefix(key, 3),
                Suffix1 = Suffix(key, 1),
                Suffix2 = Suffix(key, 2),
                Suffix3 = Suffix(key, 3),
                Suffix4 = Suffix(key, 4),
                Suffix5 = Suffix(key, 5),
            };
        }
    }

    public string[] Texts { get; }

    /// <summary>The <see cref="KeyOf"/> each word.</summary>
    public string[] Keys { get; }

    public bool Caseless { get; }

    public int Count => Texts.Length;

    /// <summary>The words and then the blank one.</summary>
    public ReadOnlySpan<Cell> Cells => _cells;

    public ref Cell this[int at] => ref _cells[Math.Min((uint)at, (uint)_cells.Length - 1)];

    /// <summary>A word as the lexicon has it: in lower case, and with one double quote for all.</summary>
    public static string KeyOf(string text) => IsQuote(text) ? "\"" : text.ToLowerInvariant();

    /// <summary>Hides the case of a first word that has a hint, so that true-cased and untouched sentences look the same.</summary>
    public void HideFirstCapital()
    {
        int first = Array.FindIndex(Texts, text => text.Any(char.IsLetterOrDigit));
        if (
            first >= 0
            && (_cells[first].TagHint | _cells[first].PennHint) != 0
            && !Texts[first].Skip(1).Any(char.IsUpper)
        )
        {
            (_cells[first].Shape, _cells[first].Exact) = (
                ShapeOf(Keys[first], caseless: true) + 1,
                Features.Hash(Keys[first])
            );
        }
    }

    private static bool IsQuote(string text) => text is "“" or "”" or "„" or "«" or "»";

    private static uint Prefix(string key, int length) => Features.Hash(key.AsSpan(0, Math.Min(length, key.Length)));

    private static uint Suffix(string key, int length) => Features.Hash(key.AsSpan(Math.Max(0, key.Length - length)));

    private static uint ShapeOf(string text, bool caseless)
    {
        Span<char> shape = stackalloc char[LongestShape];
        int length = 0;
        foreach (char c in text)
        {
            char kind =
                char.IsUpper(c) ? 'X'
                : char.IsLower(c) ? (caseless ? 'c' : 'x')
                : char.IsDigit(c) ? '0'
                : Characters.IsUnspaced(c) ? 'h'
                : char.IsLetter(c) ? 'l'
                : c;
            if (length < LongestShape && (length == 0 || shape[length - 1] != kind))
            {
                shape[length++] = kind;
            }
        }

        return Features.Hash(shape[..length]);
    }
}
