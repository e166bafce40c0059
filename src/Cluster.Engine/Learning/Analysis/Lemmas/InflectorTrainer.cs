using Cluster.Engine.Learning.Analysis.Storage;

namespace Cluster.Engine.Learning.Analysis.Lemmas;

/// <summary>
/// Learns the lexicon entries of the <see cref="Inflector"/>, which are of three kinds.
/// <list type="bullet">
/// <item>
/// A tag's paradigm lists all its feature bundles, among which the inflector looks for the nearest to a request. The
/// commonest come first, and so win ties.
/// </item>
/// <item>A bundle's edit scripts turn lemmas into its forms, as "replace the final y by ies" does.</item>
/// <item>
/// A bundle's similar bundles nearly always have the same form as it, as the persons of the English past tense do. A
/// treebank shows few of a lemma's forms, so these lend each other their words.
/// </item>
/// </list>
/// </summary>
internal static class InflectorTrainer
{
    /// <summary>This bounds the look-ups for one word: the inflector tries each similar bundle in turn.</summary>
    private const int MaxSimilarBundles = 24;

    /// <summary>Two bundles are similar if at least this share of their common lemmas have one form in both.</summary>
    private const double MinSimilarity = 0.75;

    /// <summary>Learns from those of the words that have a bundle.</summary>
    public static void Learn(AnalyserLexiconBuilder lexicon, IEnumerable<LemmatisedWord> words)
    {
        IEnumerable<LemmatisedWord> withBundles = words.Where(word => word.Bundle is not null);
        foreach (IGrouping<string, LemmatisedWord> wordsOfTag in withBundles.GroupBy(word => word.Tag))
        {
            LearnTag(lexicon, wordsOfTag.Key, wordsOfTag);
        }
    }

    private static void LearnTag(AnalyserLexiconBuilder lexicon, string tag, IEnumerable<LemmatisedWord> words)
    {
        BundleForms[] paradigm =
        [
            .. words
                .GroupBy(word => word.Bundle!)
                .OrderByDescending(group => group.Count())
                .Select(group => new BundleForms(group.Key, FormsByLemma(group))),
        ];
        lexicon.AddList(EntryKind.Paradigm, tag, paradigm.Select(forms => forms.Bundle));
        foreach (BundleForms forms in paradigm)
        {
            Inflector.TableFor(tag, forms.Bundle).Learn(lexicon, forms.ByLemma);

            // For a lemma that none of these bundles has, the inflector guesses by the endings of the list's last one.
            // They all inflect alike, so the best guide is the one that has seen the most lemmas.
            BundleForms[] alike = [forms, .. MostSimilar(forms, paradigm)];
            BundleForms forGuessing = alike.MaxBy(other => other.ByLemma.Count)!;
            BundleForms[] lookupOrder = [.. alike, forGuessing];
            lexicon.AddList(
                EntryKind.SimilarBundles,
                Inflector.SimilarBundlesName(tag, forms.Bundle),
                lookupOrder.Select(other => other.Bundle)
            );
        }
    }

    private static Dictionary<string, string> FormsByLemma(IEnumerable<LemmatisedWord> words) =>
        words
            .GroupBy(word => word.Lemma.ToLowerInvariant(), word => word.Form.ToLowerInvariant())
            .ToDictionary(forms => forms.Key, BestForm);

    /// <summary>The commonest form, but a full one wins over a clitic, which only fits beside certain words.</summary>
    private static string BestForm(IEnumerable<string> forms)
    {
        string[] ranked = Frequencies.CommonestFirst(forms);
        return ranked.FirstOrDefault(form => !IsClitic(form), ranked[0]);
    }

    private static bool IsClitic(string form) => form.Contains('\'') || form[0] == '-';

    private static IEnumerable<BundleForms> MostSimilar(BundleForms forms, BundleForms[] paradigm) =>
        paradigm
            .Where(other => other.Bundle != forms.Bundle)
            .Select(other => new { Forms = other, Similarity = Similarity(forms.ByLemma, other.ByLemma) })
            .Where(other => other.Similarity >= MinSimilarity)
            .OrderByDescending(other => other.Similarity)
            .Take(MaxSimilarBundles)
            .Select(other => other.Forms);

    /// <summary>
    /// Of the lemmas that both have, the share with the same form. It is counted as if one more lemma had disagreed, so
    /// that one or two chance agreements are not enough.
    /// </summary>
    private static double Similarity(Dictionary<string, string> one, Dictionary<string, string> other)
    {
        Dictionary<string, string> smaller = one.Count < other.Count ? one : other;
        Dictionary<string, string> larger = one.Count < other.Count ? other : one;
        int common = 0;
        int agreeing = 0;
        foreach ((string lemma, string form) in smaller)
        {
            if (larger.TryGetValue(lemma, out string? otherForm))
            {
                common++;
                agreeing += form == otherForm ? 1 : 0;
            }
        }

        return agreeing / (double)(common + 1);
    }

    /// <summary>The form that each lemma takes with one bundle, all in lower case.</summary>
    private sealed record BundleForms(string Bundle, Dictionary<string, string> ByLemma);
}
