using Cluster.Engine.Learning.Analysis.FeatureExtraction;
using Cluster.Engine.Learning.Analysis.Storage;

namespace Cluster.Engine.Learning.Analysis.Lemmas;

/// <summary>
/// Finds a word's lemma, or dictionary form, by applying an <see cref="EditScript"/>. It has a table of scripts for
/// each tag with each feature bundle, and falls back on one for the tag alone.
/// </summary>
internal static class Lemmatiser
{
    public static void Learn(AnalyserLexiconBuilder lexicon, IReadOnlyList<LemmatisedWord> words)
    {
        IEnumerable<LemmatisedWord> withBundles = words.Where(word => word.Bundle is not null);
        LearnTables(lexicon, withBundles.GroupBy(word => TableFor(word.Tag, word.Bundle)));
        LearnTables(lexicon, words.GroupBy(word => TableFor(word.Tag, bundle: null)));
    }

    /// <summary>The lemma of the word at a position, given the tag and the bundle that were chosen for it.</summary>
    public static string LemmaOf(
        AnalyserLexicon lexicon,
        SentenceAttributes sentence,
        int position,
        string tag,
        string bundle
    )
    {
        string form = sentence.Forms[position];
        string lowerCase = sentence.Keys[position];
        EditScript script = FindScript(lexicon, lowerCase, tag, bundle);
        if (script.IsNone)
        {
            return form;
        }

        string lemma = script.Apply(script.ResultHasCapital ? form : lowerCase);
        if (lemma.Length == 0)
        {
            return form;
        }

        // A capital comes from the word itself, unless the script replaced its start, as from "me" to "I".
        bool needsCapital = script.ResultHasCapital && !sentence.IsCaseless && lemma[0] != lowerCase[0];
        return needsCapital ? char.ToUpperInvariant(lemma[0]) + lemma[1..] : lemma;
    }

    private static EditScriptTable TableFor(string tag, string? bundle) =>
        EditScriptTable.For(EntryKind.LemmaScript, tag, bundle);

    private static void LearnTables(
        AnalyserLexiconBuilder lexicon,
        IEnumerable<IGrouping<EditScriptTable, LemmatisedWord>> wordsByTable
    )
    {
        foreach (IGrouping<EditScriptTable, LemmatisedWord> words in wordsByTable)
        {
            Dictionary<string, string> commonestLemmas = words
                .GroupBy(word => word.Form.ToLowerInvariant(), word => word.Lemma)
                .ToDictionary(lemmas => lemmas.Key, lemmas => Frequencies.CommonestFirst(lemmas)[0]);
            words.Key.Learn(lexicon, commonestLemmas);
        }
    }

    /// <summary>What the treebank says of the word itself, even with another bundle, is better than a guess.</summary>
    private static EditScript FindScript(AnalyserLexicon lexicon, string word, string tag, string bundle)
    {
        EditScriptTable ofBundle = TableFor(tag, bundle);
        EditScriptTable ofTag = TableFor(tag, bundle: null);
        EditScript script = ofBundle.FindByWord(lexicon, word);
        if (script.IsNone)
        {
            script = ofTag.FindByWord(lexicon, word);
        }

        if (script.IsNone)
        {
            script = ofBundle.GuessByEnding(lexicon, word);
        }

        if (script.IsNone)
        {
            script = ofTag.GuessByEnding(lexicon, word);
        }

        return script;
    }
}
