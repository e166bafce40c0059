namespace Cluster.Engine.Learning.Analysis.Treebanks;

/// <summary>
/// Brings the trees of a file of Universal Dependencies version 1 to version 2, so that files of both can be learned
/// together. Version 2 renamed some tags and relations, and attaches conjunctions differently, as
/// <see href="https://universaldependencies.org/v2/summary.html"/> lists.
/// <para>
/// The conversion is approximate. A <c>remnant</c> is renamed but keeps its head, and subtypes such as <c>nmod:tmod</c>
/// stay as they are. A word's head is its position counted from zero, and not from one as in the file.
/// </para>
/// </summary>
internal static class UdVersion1
{
    /// <summary>
    /// Whether a file's words have relations that only version 1 has, and none that only 2 has. A file with no object
    /// and no passive subject does not show its version, and is taken as it stands.
    /// </summary>
    public static bool IsUsedBy(IEnumerable<Word> words) =>
        words.Any(word => word.Relation is "dobj" or "nsubjpass")
        && !words.Any(word => word.Relation is "obj" or "obl");

    /// <summary>
    /// Changes a sentence in place. It must go from left to right, because a word is judged by the old relations of
    /// the words after it.
    /// </summary>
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

            // Chinese GSD has its own relations for suffixes, aspect particles, the possessive 的 and prefixes.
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
    /// version 2. In "A, B and C", the comma moves from A to B, and "and" from A to C.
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
