namespace Cluster.Engine.Learning.Analysis.Treebanks;

/// <summary>Brings a file of Universal Dependencies version 1 to version 2, so that the two can be learned together.</summary>
internal static class OldLabels
{
    public static bool AreIn(IEnumerable<Word> words) =>
        words.Any(word => word.Relation is "dobj" or "nsubjpass")
        && !words.Any(word => word.Relation is "obj" or "obl");

    public static void Upgrade(Word[] words)
    {
        for (int i = 0; i < words.Length; i++)
        {
            Word word = words[i];
            string relation = word.Relation switch
            {
                "dobj" => "obj",
                "nsubjpass" => "nsubj:pass",
                "csubjpass" => "csubj:pass",
                "auxpass" => "aux:pass",
                "neg" => word.Tag == "DET" ? "det" : "advmod",
                "name" => "flat",
                "mwe" => "fixed",
                "foreign" => "flat:foreign",
                "remnant" => "orphan",
                "nmod" when words[word.Head].Tag is "VERB" or "ADJ" or "ADV" => "obl",

                // Subtypes of the Chinese treebank.
                "case:suff" => "compound",
                "case:aspect" => "aux",
                "case:dec" or "case:pref" => "case",
                "det"
                    when word.Tag is "NOUN" or "PROPN" or "PRON" or "PART"
                        && words.Any(other => other.Head == i && other.Relation == "case:dec") => "nmod",
                var same => same,
            };

            // A conjunction, or a comma between conjuncts, now belongs to the conjunct after it.
            int conjunct =
                relation is "cc" or "punct" && word.Head < i
                    ? Array.FindIndex(words, i + 1, other => other.Head == word.Head && other.Relation != "cc")
                    : -1;
            words[i] = word with
            {
                Tag =
                    word.Tag == "CONJ" ? "CCONJ"
                    : word.Relation is "cop" or "auxpass" or "case:aspect" ? "AUX"
                    : word.Tag,
                Relation = relation,
                Head = conjunct >= 0 && words[conjunct].Relation == "conj" ? conjunct : word.Head,
            };
        }
    }
}
