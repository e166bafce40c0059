using System.Runtime.InteropServices;

namespace Cluster.Engine.Text;

/// <summary>What a corpus shows about the case of one word.</summary>
/// <param name="Folded">The spelling that all its forms share, from <see cref="Casing.Fold"/>.</param>
/// <param name="Usual">The form that it has when nothing about its place calls for a capital.</param>
/// <param name="MayBeName">Whether it was ever capitalised in such a place, as "Bill" is.</param>
internal sealed record WordCase(string Folded, string Usual, bool MayBeName);

/// <summary>
/// Counts the forms of each word in a corpus, to find its usual case for the <see cref="CaseModel"/>. A capital is no
/// evidence at the start of a sentence, after a quote or a colon, or in a heading, so those sightings only break ties.
/// </summary>
internal sealed class CaseCounts(Language language)
{
    // A sentence with no word in lower case is taken for a heading if it has this many capitalised words.
    private const int MinHeadingWords = 3;

    private readonly Dictionary<string, Sightings> _forms = new(StringComparer.Ordinal);

    /// <summary>Counts the tokens of a line, which may hold several sentences.</summary>
    public void Add(string[] line)
    {
        int start = 0;
        while (start < line.Length)
        {
            int end = Sentences.End(line, start, language);
            AddSentence(line.AsSpan(start..end));
            start = end;
        }
    }

    /// <summary>Every word that has letters with case, in ordinal order of its folded spelling.</summary>
    public List<WordCase> ToWords() =>
        [
            .. _forms
                .Keys.GroupBy(form => Casing.Fold(form, language), StringComparer.Ordinal)
                .Where(forms => forms.Any(HasCase))
                .OrderBy(forms => forms.Key, StringComparer.Ordinal)
                .Select(forms => new WordCase(forms.Key, UsualForm(forms), forms.Any(IsNameForm))),
        ];

    private static bool HasCase(string form) => form.Any(c => char.IsUpper(c) || char.IsLower(c));

    private static bool IsHeading(ReadOnlySpan<string> sentence)
    {
        int capitalised = 0;
        foreach (string token in sentence)
        {
            if (char.IsLower(token[0]))
            {
                return false;
            }

            if (char.IsUpper(token[0]))
            {
                capitalised++;
            }
        }

        return capitalised >= MinHeadingWords || Casing.IsAllCaps(sentence);
    }

    private static bool ContinuesClause(string previous) => previous == "," || Casing.IsWord(previous);

    private void AddSentence(ReadOnlySpan<string> sentence)
    {
        int firstWord = Casing.FirstWord(sentence);
        bool isHeading = IsHeading(sentence);
        for (int i = 0; i < sentence.Length; i++)
        {
            bool isReliable =
                !Casing.HasUpper(sentence[i]) || (!isHeading && i > firstWord && ContinuesClause(sentence[i - 1]));
            ref Sightings sightings = ref CollectionsMarshal.GetValueRefOrAddDefault(_forms, sentence[i], out _);
            if (isReliable)
            {
                sightings.Reliable++;
            }
            else
            {
                sightings.Doubtful++;
            }
        }
    }

    // The last tie goes to lower case, which comes later in ordinal order.
    private string UsualForm(IEnumerable<string> forms) =>
        forms
            .OrderByDescending(form => _forms[form].Reliable)
            .ThenByDescending(form => _forms[form].Doubtful)
            .ThenByDescending(form => form, StringComparer.Ordinal)
            .First();

    private bool IsNameForm(string form) => char.IsUpper(form[0]) && _forms[form].Reliable > 0;

    /// <summary>
    /// How often a form was seen where its case was the word's own, and where it may have been its place's.
    /// </summary>
    private record struct Sightings(long Reliable, long Doubtful);
}
