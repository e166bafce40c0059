using Cluster.Engine.Text;

namespace Cluster.Engine.Systems.Patterns;

/// <summary>
/// Guesses from spelling alone whether a word is a form of a lemma, so that a pattern which names "leave" also applies
/// to "leaves". It knows regular endings and a few irregular verbs. An analyser knows better, where a model has one.
/// </summary>
internal sealed class WordForms(Language language)
{
    // An irregular verb's paradigm has ten cells: the infinitive, the six persons of the present, the two third persons
    // of the past, and the participle. A cell means the same in every language.
    private const int InfinitiveCell = 0;
    private const int ThirdSingularCell = 3;

    // Words that share fewer first letters than this are not taken for forms of each other.
    private const int ShortestStem = 2;

    // Outside English, a verb's form may replace the last letters of its infinitive by any ending, within these limits.
    private const int ShortestVerbStem = 3;
    private const int LongestInfinitiveEnding = 2;
    private const int LongestVerbEnding = 5;

    private readonly string[][] _paradigms = Array.ConvertAll(IrregularVerbs(language), verb => verb.Split(' '));

    private bool IsEnglish => language.Code == "en";

    /// <summary>
    /// Whether two tokens are the same word, apart from case, spacing marks and the style of apostrophe.
    /// </summary>
    public static bool Same(string one, string other)
    {
        if (SameIgnoringCase(one, other))
        {
            return true;
        }

        bool apostrophesDiffer = one.Contains('’') != other.Contains('’');
        return apostrophesDiffer && SameIgnoringCase(one.Replace('’', '\''), other.Replace('’', '\''));
    }

    /// <summary>The infinitives of the irregular verbs that have this form.</summary>
    public IEnumerable<string> IrregularLemmas(string word) =>
        _paradigms
            .Where(paradigm => paradigm.Contains(word, StringComparer.OrdinalIgnoreCase))
            .Select(paradigm => paradigm[InfinitiveCell]);

    /// <summary>The forms of an irregular verb, by cell. It is empty for any other word.</summary>
    public string[] IrregularParadigm(string lemma) =>
        Array.Find(_paradigms, paradigm => Same(paradigm[InfinitiveCell], lemma)) ?? [];

    /// <summary>
    /// The cells, that is the persons and tenses, that a verb could be. None if its spelling does not tell.
    /// </summary>
    public int[] CellsOf(string verb)
    {
        List<int> cells = [];
        foreach (string[] paradigm in _paradigms)
        {
            for (int cell = 0; cell < paradigm.Length; cell++)
            {
                if (Same(paradigm[cell], verb))
                {
                    cells.Add(cell);
                }
            }
        }

        bool endsInSingleS = verb is [_, _, .., not 's', 's'];
        if (IsEnglish && endsInSingleS)
        {
            cells.Add(ThirdSingularCell);
        }

        return [.. cells.Distinct()];
    }

    public bool IsForm(string word, string lemma, bool isVerb)
    {
        if (Same(word, lemma))
        {
            return true;
        }

        bool inflects = !language.IsUnspaced && char.IsLetter(lemma[^1]);
        return inflects && IsInflection(word.ToLowerInvariant(), lemma.ToLowerInvariant(), isVerb);
    }

    private static string[] IrregularVerbs(Language language) =>
        language.Code switch
        {
            "en" =>
            [
                "be am are is are are are was were been",
                "have have have has have have have had had had",
                "do do do does do do do did did done",
                "go go go goes go go go went went gone",
            ],
            "fr" =>
            [
                "être suis es est sommes êtes sont était étaient été",
                "avoir ai as a avons avez ont avait avaient eu",
                "faire fais fais fait faisons faites font faisait faisaient fait",
                "aller vais vas va allons allez vont allait allaient allé",
            ],
            "de" =>
            [
                "sein bin bist ist sind seid sind war waren gewesen",
                "haben habe hast hat haben habt haben hatte hatten gehabt",
            ],
            _ => [],
        };

    private static bool SameIgnoringCase(string one, string other) =>
        Spacing.WithoutMarks(one).Equals(Spacing.WithoutMarks(other), StringComparison.OrdinalIgnoreCase);

    private static bool IsEnglishEnding(string removed, string added, char lastOfLemma, bool isVerb) =>
        (removed, added) switch
        {
            ("", "s" or "es") or ("y", "ies") => true,
            ("", "ed" or "ing") or ("e", "ing") or ("y", "ied") => isVerb,
            ("", "d") => isVerb && lastOfLemma == 'e',
            ("", [var doubled, .. "ed" or "ing"]) => isVerb && doubled == lastOfLemma,
            _ => false,
        };

    /// <summary>Both words are in lower case.</summary>
    private bool IsInflection(string word, string lemma, bool isVerb)
    {
        if (isVerb && IrregularParadigm(lemma) is [_, ..] forms)
        {
            return forms.Contains(word) || (IsEnglish && word == lemma + "ing");
        }

        int stemLength = word.AsSpan().CommonPrefixLength(lemma);
        if (stemLength < ShortestStem)
        {
            return false;
        }

        string removed = lemma[stemLength..];
        string added = word[stemLength..];
        if (IsEnglish)
        {
            return IsEnglishEnding(removed, added, lemma[^1], isVerb);
        }

        if (isVerb)
        {
            return stemLength >= ShortestVerbStem
                && removed.Length <= LongestInfinitiveEnding
                && added.Length <= LongestVerbEnding;
        }

        return removed.Length == 0 && added is "s" or "x" or "e" or "es" or "n" or "en" or "er";
    }
}
