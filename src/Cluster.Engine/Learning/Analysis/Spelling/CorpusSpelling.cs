using System.Buffers;
using System.Net;
using System.Text;
using Cluster.Engine.Learning.Analysis.FeatureExtraction;
using Cluster.Engine.Learning.Analysis.Storage;
using Cluster.Engine.Text;

namespace Cluster.Engine.Learning.Analysis.Spelling;

/// <summary>
/// Bridges the spellings of a treebank and of a model's corpus, which differ in their escapes, quotes, accents and even
/// script. The analyser learns and works in one normalised spelling. This class brings the words of both to it, and
/// writes the analyser's results back as the corpus would.
/// </summary>
internal sealed class CorpusSpelling
{
    private const char FirstFullWidth = '！';
    private const char LastFullWidth = '～';

    /// <summary>A token that has only these characters is already normal, as most are.</summary>
    private static readonly SearchValues<char> OrdinaryCharacters = SearchValues.Create(
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789.,?!"
    );

    private readonly string _languageCode;
    private readonly CorpusConventions _conventions;
    private readonly string _variantPairs;
    private readonly Dictionary<char, char> _corpusVariants;

    /// <param name="languageCode">The language, as the user named it.</param>
    /// <param name="conventions">How the corpus writes its tokens.</param>
    /// <param name="variantPairs">Pairs of characters: one of the treebank's, and then the corpus's for it.</param>
    public CorpusSpelling(string languageCode, CorpusConventions conventions, string variantPairs)
    {
        _languageCode = languageCode;
        _conventions = conventions;
        _variantPairs = variantPairs;
        _corpusVariants = variantPairs.Chunk(2).ToDictionary(pair => pair[0], pair => pair[1]);
        Language = new Language(languageCode);
    }

    public Language Language { get; }

    private static ulong LanguageKey => AnalyserLexicon.Key(EntryKind.Setting, "language");

    private static ulong ConventionsKey => AnalyserLexicon.Key(EntryKind.Setting, "habits");

    private static ulong VariantsKey => AnalyserLexicon.Key(EntryKind.Setting, "variants");

    private bool IsEnglish => Language.Code == "en";

    public static CorpusSpelling Read(AnalyserLexicon lexicon) =>
        new(
            lexicon.Text(LanguageKey).ToString(),
            (CorpusConventions)lexicon.Number(ConventionsKey),
            lexicon.Text(VariantsKey).ToString()
        );

    public void Write(AnalyserLexiconBuilder lexicon)
    {
        lexicon.AddText(LanguageKey, _languageCode);
        lexicon.AddNumber(ConventionsKey, (int)_conventions);
        lexicon.AddText(VariantsKey, _variantPairs);
    }

    public bool Has(CorpusConventions convention) => (_conventions & convention) != 0;

    /// <summary>
    /// A token without spacing marks or escapes, and with one spelling for each kind of bracket, quote, dash and stop.
    /// Its case is kept.
    /// </summary>
    public string Normalize(string token)
    {
        if (!token.AsSpan().ContainsAnyExcept(OrdinaryCharacters))
        {
            return token;
        }

        string withoutMarks = token.Trim(Spacing.Glue, Spacing.Gap);
        string text = withoutMarks.Length > 0 ? withoutMarks : token;
        if (text.Contains('&'))
        {
            text = WebUtility.HtmlDecode(text);
        }

        if (Has(CorpusConventions.Unaccented))
        {
            text = Accents.Remove(text);
        }

        return NormalPunctuation(text) ?? NormalizeCharacters(text);
    }

    /// <summary>Normalises each word, and makes Moses's <c>don 't</c> the treebanks' <c>do n't</c>.</summary>
    public string[] NormalizeSentence(IEnumerable<string> words)
    {
        string[] forms = [.. words.Select(Normalize)];
        if (!IsEnglish)
        {
            return forms;
        }

        for (int i = 1; i < forms.Length; i++)
        {
            string before = forms[i - 1];
            bool splitsNegation = forms[i] is "'t" or "'T" && before is [_, .., 'n' or 'N'];
            if (splitsNegation)
            {
                forms[i - 1] = before[..^1];
                forms[i] = before[^1] + forms[i];
            }
        }

        return forms;
    }

    /// <summary>
    /// Starts the analysis of normalised words, which are caseless if they may have been lower-cased.
    /// </summary>
    public SentenceAttributes AttributesOf(string[] forms)
    {
        bool isCaseless = Has(CorpusConventions.MaybeLowercased) && !forms.Any(form => form.Any(char.IsUpper));
        return new SentenceAttributes(forms, isCaseless);
    }

    /// <summary>Whether two tokens of a tokenised corpus make one word, as <c>' s</c> and <c>l '</c> do.</summary>
    public bool AreOneWord(string leftToken, string rightToken)
    {
        string left = Normalize(leftToken);
        string right = Normalize(rightToken);
        if (left == "'")
        {
            bool isEnglishClitic = IsEnglish && right is "s" or "t" or "d" or "m" or "re" or "ve" or "ll";
            return isEnglishClitic || right == "'";
        }

        return right == "'" && Language.IsElision(left, beforeLetter: false);
    }

    /// <summary>Gives a normalised word the corpus's escapes, if it has any.</summary>
    public string Escape(string word)
    {
        if (!Has(CorpusConventions.Escaped) || !word.AsSpan().ContainsAny("&'\"<>"))
        {
            return word;
        }

        return new StringBuilder(word)
            .Replace("&", "&amp;")
            .Replace("'", "&apos;")
            .Replace("\"", "&quot;")
            .Replace("<", "&lt;")
            .Replace(">", "&gt;")
            .ToString();
    }

    /// <summary>The one spelling for a whole token that the Penn Treebank, Moses or a script has its own for.</summary>
    private static string? NormalPunctuation(string token) =>
        token switch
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
            _ => null,
        };

    private string NormalizeCharacters(string text)
    {
        // The Penn Treebank puts a backslash before a slash.
        string unescaped = text.Replace("\\/", "/", StringComparison.Ordinal);
        return string.Concat(unescaped.Select(NormalizeCharacter));
    }

    private char NormalizeCharacter(char character) =>
        character switch
        {
            '’' or '‘' or '`' => '\'',
            '。' => '.',

            // The full-width forms are in the order of ASCII.
            >= FirstFullWidth and <= LastFullWidth => (char)(character - FirstFullWidth + '!'),
            _ => _corpusVariants.GetValueOrDefault(character, character),
        };
}
