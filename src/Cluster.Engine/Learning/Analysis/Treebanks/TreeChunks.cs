namespace Cluster.Engine.Learning.Analysis.Treebanks;

/// <summary>
/// Derives chunks in the style of CoNLL-2000 from a dependency tree. A close modifier belongs with its head, and
/// a chunk is a run of words that belong with the same word.
/// </summary>
internal static class TreeChunks
{
    /// <summary>Sets the chunk of each word.</summary>
    public static void Derive(Word[] words)
    {
        int[] owners = new int[words.Length];
        for (int i = 0; i < words.Length; i++)
        {
            // The English possessive opens the chunk of what is possessed.
            int owner =
                words[i] is { Tag: "PART", Relation: "case", Head: var head }
                && head == i - 1
                && words[head] is { Relation: "nmod:poss", Head: var possessed }
                && possessed > i
                    ? possessed
                    : i;
            while (IsClose(words, owner))
            {
                owner = words[owner].Head;
            }

            owners[i] = owner;
        }

        for (int i = 1; i + 1 < words.Length; i++)
        {
            // A hyphen inside a compound, and an adverb between an auxiliary and its verb.
            bool adverb =
                words[i].Relation == "advmod"
                && words[i].Head == owners[i - 1]
                && words[i].Head > i
                && words[owners[i - 1]].Tag == "VERB";
            owners[i] =
                adverb || (words[i].Tag == "PUNCT" && owners[i - 1] == owners[i + 1]) ? owners[i - 1] : owners[i];
        }

        for (int i = 0; i < words.Length; i++)
        {
            string? type = TypeOf(words[owners[i]]);
            words[i] = words[i] with
            {
                Chunk = type is null
                    ? Word.Outside
                    : string.Intern((i > 0 && owners[i - 1] == owners[i] ? "I-" : "B-") + type),
            };
        }
    }

    private static bool IsClose(Word[] words, int at)
    {
        Word word = words[at];
        if (word.Head < 0)
        {
            return false;
        }

        Word head = words[word.Head];
        bool before = at < word.Head,
            nominal = TypeOf(head) == "NP";
        return word.BaseRelation switch
        {
            "fixed" or "flat" or "goeswith" or "clf" => true,
            "compound" => word.Relation != "compound:prt",
            "det" or "nummod" => before,
            "amod" => nominal && (before || at == word.Head + 1),
            "nmod" => before
                && nominal
                && (
                    word.Relation == "nmod:poss"
                        ? word.Tag is "PRON" or "DET"
                        : at == word.Head - 1 && word.Tag is "NOUN" or "PROPN" or "PART"
                ),
            "advmod" => at == word.Head - 1 && word.Tag == "ADV" && head.Tag is "ADJ" or "ADV" or "NUM",
            "aux" => head.Tag == "VERB",
            "mark" => before && word.Tag == "PART" && head.Tag == "VERB",
            "conj" => head.Relation == "amod" && at < head.Head,
            "cc" => head.Relation == "conj" && IsClose(words, word.Head),
            _ => false,
        };
    }

    private static string? TypeOf(Word word) =>
        (word.Tag, word.BaseRelation) switch
        {
            (_, "compound") => "PRT",
            ("PUNCT" or "CCONJ", _) or (_, "cc" or "punct") => null,
            ("PART", "case" or "mark" or "aux" or "discourse") => null,
            (_, "case") => "PP",
            (_, "mark") or ("SCONJ", _) => "SBAR",
            ("VERB" or "AUX", _) => "VP",
            ("NOUN" or "PROPN" or "PRON" or "NUM" or "DET", _)
            or (_, "nsubj" or "obj" or "iobj" or "obl" or "nmod" or "appos") => "NP",
            ("ADJ", _) => "ADJP",
            ("ADV", _) => "ADVP",
            ("ADP", _) => "PP",
            ("INTJ", _) => "INTJ",
            _ => null,
        };
}
