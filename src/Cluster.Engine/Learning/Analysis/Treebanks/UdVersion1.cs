namespace Cluster.Engine.Learning.Analysis.Treebanks;

/// <summary>
/// Brings the trees of a file of Universal Dependencies version 1 to version 2, so that files of both can be learned
/// together. Version 2 renamed some tags and relations, and attaches conjunctions differently.
/// </summary>
internal static class UdVersion1
{
    /// <summary>Whether a file's words have relations that only version 1 has, and none that only 2 has.</summary>
    public static bool IsUsedBy(IEnumerable<Word> words) =>
        words.Any(word => word.Relation is "dobj" or "nsubjpass")
        && !words.Any(word => word.Relation is "obj" or "obl");

    /// <summary>Changes a sentence in place from left to right, so each word sees those before it upgraded.</summary>
    public static void Upgrade(Word[] words)
    {
        for (int position = 0; position < words.Length; position++)
        {
            Word word = words[position];
            words[position] = word with
            {
                Tag = NewTag(word),
                Relation = NewRelation(words, position),
                Head = NewHead(words, position),
            };
        }
    }

    private static string NewTag(Word word) =>
        word switch
        {
            { Tag: "CONJ" } => "CCONJ",
            { Relation: "cop" or "auxpass" or "case:aspect" } => "AUX",
            _ => word.Tag,
        };

    private static string NewRelation(Word[] words, int position)
    {
        Word word = words[position];
        return word.Relation switch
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

            // These are the Chinese treebank's own.
            "case:suff" => "compound",
            "case:aspect" => "aux",
            "case:dec" or "case:pref" => "case",
            "det" when IsChinesePossessor(words, position) => "nmod",
            _ => word.Relation,
        };
    }

    /// <summary>Whether a word is a nominal with the possessive particle 的, whose relation is case:dec.</summary>
    private static bool IsChinesePossessor(Word[] words, int position) =>
        words[position].Tag is "NOUN" or "PROPN" or "PRON" or "PART"
        && words.Any(other => other.Head == position && other.Relation == "case:dec");

    /// <summary>
    /// A conjunction, or a comma between conjuncts, depends on the first conjunct in version 1 and on the next one in
    /// version 2.
    /// </summary>
    private static int NewHead(Word[] words, int position)
    {
        Word word = words[position];
        bool maySeparateConjuncts = word.Relation is "cc" or "punct" && word.Head < position;
        if (!maySeparateConjuncts)
        {
            return word.Head;
        }

        int sibling = Array.FindIndex(words, position + 1, other => other.Head == word.Head && other.Relation != "cc");
        return sibling >= 0 && words[sibling].Relation == "conj" ? sibling : word.Head;
    }
}
