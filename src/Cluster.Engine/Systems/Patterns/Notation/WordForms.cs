using Cluster.Engine.Text;

namespace Cluster.Engine.Systems.Patterns.Notation;

/// <summary>Guesses whether a word is a form of a lemma, from spelling alone. An analyser knows better, where a model has one.</summary>
internal sealed class WordForms(Language language)
{
    // The infinitive, the six persons of the present, the third persons of the past, and the participle.
    private const int ThirdSingular = 3;

    private readonly string[][] _irregular =
    [
        .. (
            (string[])(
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
                }
            )
        ).Select(row => row.Split(' ')),
    ];

    public static bool Same(string one, string other) =>
        Spacing.Body(one).Equals(Spacing.Body(other), StringComparison.OrdinalIgnoreCase)
        || (
            other.Contains('’') != one.Contains('’')
            && Spacing
                .Body(one.Replace('’', '\''))
                .Equals(Spacing.Body(other.Replace('’', '\'')), StringComparison.OrdinalIgnoreCase)
        );

    public IEnumerable<string> IrregularLemmas(string word) =>
        _irregular.Where(row => row.Contains(word, StringComparer.OrdinalIgnoreCase)).Select(row => row[0]);

    /// <summary>The persons and tenses that a verb could be, as places in the rows above. Empty if its spelling does not tell.</summary>
    public IEnumerable<int> Places(string verb) =>
        _irregular
            .SelectMany(row => Enumerable.Range(0, row.Length).Where(place => Same(row[place], verb)))
            .Concat(language.Code == "en" && verb is [_, _, .., not 's', 's'] ? [ThirdSingular] : [])
            .Distinct();

    /// <summary>The forms of an irregular verb, by place. Empty for any other.</summary>
    public string[] Irregular(string lemma) => Array.Find(_irregular, row => Same(row[0], lemma)) ?? [];

    public bool IsForm(string word, string lemma, bool verb)
    {
        if (Same(word, lemma) || language.IsUnspaced || !char.IsLetter(lemma[^1]))
        {
            return Same(word, lemma);
        }

        (word, lemma) = (word.ToLowerInvariant(), lemma.ToLowerInvariant());
        if (verb && Irregular(lemma) is [_, ..] forms)
        {
            return forms.Contains(word) || (language.Code == "en" && word == lemma + "ing");
        }

        int stem = word.AsSpan().CommonPrefixLength(lemma);
        (string added, string removed) = (word[stem..], lemma[stem..]);
        return language.Code != "en"
            ? (
                verb
                    ? stem >= 3 && removed.Length <= 2 && added.Length <= 5
                    : stem >= 2 && removed.Length == 0 && added is "s" or "x" or "e" or "es" or "n" or "en" or "er"
            )
            : stem >= 2
                && (removed, added) switch
                {
                    ("", "s" or "es") or ("y", "ies") => true,
                    ("", "ed" or "ing") or ("e", "ing") or ("y", "ied") => verb,
                    ("", "d") => verb && lemma[^1] == 'e',
                    ("", [var doubled, .. "ed" or "ing"]) => verb && doubled == lemma[^1],
                    _ => false,
                };
    }
}
