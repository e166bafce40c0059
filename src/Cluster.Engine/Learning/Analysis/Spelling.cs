using System.Buffers;
using System.Globalization;
using System.Net;
using System.Text;
using Cluster.Engine.Learning.Analysis.Perceptrons;
using Cluster.Engine.Text;

namespace Cluster.Engine.Learning.Analysis;

/// <summary>How a model's corpus writes its tokens. Stored analysers depend on the numbers.</summary>
[Flags]
internal enum Habits
{
    None = 0,
    Tokenized = 1,
    Lowercased = 2,

    /// <summary>A sentence without capitals may have been lower-cased.</summary>
    MaybeLowercased = 4,
    Unaccented = 8,

    /// <summary>Moses's entities, such as <c>&amp;apos;</c>.</summary>
    Escaped = 16,

    /// <summary>A token is a character, and words must be found.</summary>
    Characters = 32,
}

/// <summary>Brings a treebank's words and a model's tokens to one spelling, and writes words back as the corpus would.</summary>
/// <param name="language">The language code.</param>
/// <param name="habits">What the corpus does.</param>
/// <param name="variants">Pairs of characters: one that the treebank has, and the one that the corpus has for it.</param>
internal sealed class Spelling(string language, Habits habits, string variants)
{
    private static readonly SearchValues<char> Ordinary = SearchValues.Create(
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789.,?!"
    );

    private readonly Dictionary<char, char> _variants = variants
        .Chunk(2)
        .ToDictionary(pair => pair[0], pair => pair[1]);

    public Language Language { get; } = new(language);

    public static Spelling Read(Lexicon lexicon) =>
        new(
            lexicon.Text(Lexicon.Key(Entry.Setting, "language")).ToString(),
            (Habits)lexicon.Number(Lexicon.Key(Entry.Setting, "habits")),
            lexicon.Text(Lexicon.Key(Entry.Setting, "variants")).ToString()
        );

    /// <summary>Tells the habits from a corpus's vocabulary, beside the treebank's.</summary>
    public static Habits Detect(
        string language,
        bool tokenized,
        IReadOnlyList<string> corpus,
        IReadOnlyList<string> treebank
    )
    {
        const int Telling = 200;
        string[] cased =
        [
            .. corpus.Where(word => word != Placeholder.Token && word.Any(c => char.IsUpper(c) || char.IsLower(c))),
        ];
        string[] unspaced = [.. corpus.Where(word => Characters.IsUnspaced(Characters.At(word, 0)))];
        bool lowercased =
            cased.Length >= (tokenized ? 1 : Telling) && Share(cased, word => word.Any(char.IsUpper)) < 0.002;
        double accented = Share(treebank, word => Unaccent(word) != word);
        return (tokenized ? Habits.Tokenized : 0)
            | (lowercased ? Habits.Lowercased : 0)
            | (lowercased || (tokenized && corpus.Count == 0) ? Habits.MaybeLowercased : 0)
            | (
                cased.Length >= Telling
                && accented > 0.03
                && Share(cased, word => Unaccent(word) != word) < accented / 20
                    ? Habits.Unaccented
                    : 0
            )
            | (
                tokenized && corpus.Any(word => word.Contains("&apos;", StringComparison.Ordinal) || word == "&quot;")
                    ? Habits.Escaped
                    : 0
            )
            | (
                new Language(language).IsUnspaced && (!tokenized || Share(unspaced, word => word.Length == 1) > 0.9)
                    ? Habits.Characters
                    : 0
            );
    }

    public bool Has(Habits habit) => (habits & habit) != 0;

    public void Write(Lexicon.Builder lexicon)
    {
        lexicon.Add(Lexicon.Key(Entry.Setting, "language"), language);
        lexicon.Add(Lexicon.Key(Entry.Setting, "habits"), (int)habits);
        lexicon.Add(Lexicon.Key(Entry.Setting, "variants"), variants);
    }

    /// <summary>A token without spacing marks or escapes, and with one spelling for each kind of quote, dash and stop. Its case is kept.</summary>
    public string Plain(string token)
    {
        if (!token.AsSpan().ContainsAnyExcept(Ordinary))
        {
            return token;
        }

        string text = token.Trim(Spacing.Glue, Spacing.Gap) is { Length: > 0 } body ? body : token;
        text = text.Contains('&') ? WebUtility.HtmlDecode(text) : text;
        text = Has(Habits.Unaccented) ? Unaccent(text) : text;
        return text switch
        {
            "-LRB-" or "-lrb-" => "(",
            "-RRB-" or "-rrb-" => ")",
            "-LSB-" or "-lsb-" => "[",
            "-RSB-" or "-rsb-" => "]",
            "-LCB-" or "-lcb-" => "{",
            "-RCB-" or "-rcb-" => "}",
            "@-@" => "-",
            "``" or "「" or "『" => "“",
            "''" or "」" or "』" => "”",
            "…" => "...",
            "—" or "–" => "--",
            _ => string.Concat(text.Replace("\\/", "/", StringComparison.Ordinal).Select(Plain)),
        };
    }

    /// <summary>The <see cref="Plain(string)"/> words of a sentence. Moses's <c>don 't</c> reads as the treebanks' <c>do n't</c>.</summary>
    public string[] Plain(IEnumerable<string> words)
    {
        string[] texts = [.. words.Select(Plain)];
        for (int i = 1; i < texts.Length && Language.Code == "en"; i++)
        {
            if (texts[i] is "'t" or "'T" && texts[i - 1] is [_, .., 'n' or 'N'])
            {
                (texts[i - 1], texts[i]) = (texts[i - 1][..^1], texts[i - 1][^1] + texts[i]);
            }
        }

        return texts;
    }

    public Sheet Sheet(string[] texts) =>
        new(texts, Has(Habits.MaybeLowercased) && !texts.Any(text => text.Any(char.IsUpper)));

    /// <summary>Whether two tokens of a tokenised corpus are pieces of one word, as in <c>' s</c> and <c>l '</c>.</summary>
    public bool Joins(string left, string right) =>
        (Plain(left), Plain(right)) switch
        {
            ("'", "s" or "t" or "d" or "m" or "re" or "ve" or "ll") => Language.Code == "en",
            ("'", "'") => true,
            (var letters, "'") => Language.IsElision(letters, beforeLetter: false),
            _ => false,
        };

    /// <summary>A plain word with the corpus's escapes.</summary>
    public string Escape(string text) =>
        Has(Habits.Escaped) && text.AsSpan().ContainsAny("&'\"<>")
            ? new StringBuilder(text)
                .Replace("&", "&amp;")
                .Replace("'", "&apos;")
                .Replace("\"", "&quot;")
                .Replace("<", "&lt;")
                .Replace(">", "&gt;")
                .ToString()
            : text;

    private static double Share(IReadOnlyList<string> words, Func<string, bool> test) =>
        words.Count(test) / (double)Math.Max(1, words.Count);

    // Only from Latin letters: in other scripts the marks are vowels.
    private static string Unaccent(string text) =>
        !text.AsSpan().ContainsAnyInRange('À', 'ɏ')
            ? text
            : string.Concat(
                text.Select(c =>
                    c is >= 'À' and <= 'ɏ'
                    && c.ToString().Normalize(NormalizationForm.FormD) is [var letter, var mark, ..]
                    && char.GetUnicodeCategory(mark) == UnicodeCategory.NonSpacingMark
                        ? letter
                        : c
                )
            );

    private char Plain(char c) =>
        c switch
        {
            '’' or '‘' or '`' => '\'',
            '。' => '.',
            >= '！' and <= '～' => (char)(c - '！' + '!'),
            _ => _variants.GetValueOrDefault(c, c),
        };
}
