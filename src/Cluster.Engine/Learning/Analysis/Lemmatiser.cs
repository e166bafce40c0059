using Cluster.Engine.Learning.Analysis.Perceptrons;

namespace Cluster.Engine.Learning.Analysis;

/// <summary>Finds a word's lemma from its tag and features, or from its tag alone where the treebank has no such features.</summary>
internal static class Lemmatiser
{
    /// <summary>Learns from words in their plain spelling. Features are null where the file does not give them.</summary>
    public static void Learn(
        Lexicon.Builder lexicon,
        IReadOnlyList<(string Form, string Lemma, string Tag, string? Features)> words
    )
    {
        foreach (
            var context in words
                .Where(word => word.Features is not null)
                .GroupBy(word => Context(word.Tag, word.Features))
                .Concat(words.GroupBy(word => Context(word.Tag, null)))
        )
        {
            Rewriter.Learn(
                lexicon,
                context.Key,
                context
                    .GroupBy(word => word.Form.ToLowerInvariant(), word => word.Lemma)
                    .Select(form => (form.Key, LabelSet.Ranked(form)[0]))
            );
        }
    }

    public static string Lemma(Lexicon lexicon, Sheet sheet, int at, string tag, string features)
    {
        (ulong exact, ulong loose, string key) = (Context(tag, features), Context(tag, null), sheet.Keys[at]);
        ReadOnlySpan<char> rule = Rewriter.Seen(lexicon, exact, key);
        rule = rule.IsEmpty ? Rewriter.Seen(lexicon, loose, key) : rule;
        rule = rule.IsEmpty ? Rewriter.Guess(lexicon, exact, key) : rule;
        rule = rule.IsEmpty ? Rewriter.Guess(lexicon, loose, key) : rule;
        string lemma = Rewriter.Apply(rule, rule.IsEmpty || Rewriter.Capitalises(rule) ? sheet.Texts[at] : key);

        // A capital comes from the word itself, unless the rule replaced its start, as from "me" to "I".
        return lemma.Length == 0 ? sheet.Texts[at]
            : Rewriter.Capitalises(rule) && !sheet.Caseless && lemma[0] != key[0]
                ? char.ToUpperInvariant(lemma[0]) + lemma[1..]
            : lemma;
    }

    private static ulong Context(string tag, string? features) =>
        Features.Hash(Lexicon.Key(Entry.Lemma, tag), features);
}
