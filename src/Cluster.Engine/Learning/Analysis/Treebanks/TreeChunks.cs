namespace Cluster.Engine.Learning.Analysis.Treebanks;

/// <summary>
/// Derives chunks in the style of CoNLL-2000 from a dependency tree, so that a CoNLL-U file can teach the chunker too.
/// Each word gets a <em>chunk head</em>. A close modifier, such as a determiner, has that of the word that it depends
/// on, and any other word is its own. A chunk is a run of words with one chunk head, which also decides its type.
/// </summary>
internal static class TreeChunks
{
    /// <summary>Sets the chunk label of each word, in place.</summary>
    public static void Derive(Word[] words)
    {
        int[] chunkHeads = [.. Enumerable.Range(0, words.Length).Select(position => ChunkHeadOf(words, position))];
        for (int position = 1; position + 1 < words.Length; position++)
        {
            if (InterruptsChunk(words, chunkHeads, position))
            {
                chunkHeads[position] = chunkHeads[position - 1];
            }
        }

        for (int position = 0; position < words.Length; position++)
        {
            string? type = ChunkTypeOf(words[chunkHeads[position]]);
            bool continuesChunk = position > 0 && chunkHeads[position - 1] == chunkHeads[position];
            string prefix = continuesChunk ? "I-" : "B-";
            string label = type is null ? Word.Outside : string.Intern(prefix + type);
            words[position] = words[position] with { Chunk = label };
        }
    }

    private static int ChunkHeadOf(Word[] words, int position)
    {
        int chunkHead = PossessedNoun(words, position) ?? position;
        while (IsCloseModifier(words, chunkHead))
        {
            chunkHead = words[chunkHead].Head;
        }

        return chunkHead;
    }

    /// <summary>
    /// If the word is an English possessive <c>'s</c>, the position of what is possessed. The tree attaches it to the
    /// possessor before it, but in CoNLL-2000 it opens the next chunk.
    /// </summary>
    private static int? PossessedNoun(Word[] words, int position)
    {
        Word word = words[position];
        bool marksPreviousWord = word is { Tag: "PART", Relation: "case" } && word.Head == position - 1;
        if (!marksPreviousWord)
        {
            return null;
        }

        Word possessor = words[word.Head];
        return possessor.Relation == "nmod:poss" && possessor.Head > position ? possessor.Head : null;
    }

    /// <summary>
    /// Whether a word is no close modifier but still belongs in the chunk around it: a hyphen inside a compound, or an
    /// adverb between an auxiliary and its verb.
    /// </summary>
    private static bool InterruptsChunk(Word[] words, int[] chunkHeads, int position)
    {
        Word word = words[position];
        int headBefore = chunkHeads[position - 1];
        bool isInnerPunctuation = word.Tag == "PUNCT" && headBefore == chunkHeads[position + 1];
        bool precedesChunkHead = word.Head == headBefore && word.Head > position;
        bool isInnerAdverb = word.Relation == "advmod" && precedesChunkHead && words[headBefore].Tag == "VERB";
        return isInnerPunctuation || isInnerAdverb;
    }

    /// <summary>Whether a word belongs in the same chunk as the word that it depends on.</summary>
    private static bool IsCloseModifier(Word[] words, int position)
    {
        Word word = words[position];
        if (word.Head == Word.NoHead)
        {
            return false;
        }

        Word head = words[word.Head];
        bool isBefore = position < word.Head;
        bool isJustBefore = position == word.Head - 1;
        bool isJustAfter = position == word.Head + 1;
        bool headIsNominal = ChunkTypeOf(head) == "NP";
        return word.BaseRelation switch
        {
            // Fixed expressions, names, words split by mistake, and classifiers.
            "fixed" or "flat" or "goeswith" or "clf" => true,

            // A verb's particle, as in "give up", is a chunk of its own.
            "compound" => word.Relation != "compound:prt",
            "det" or "nummod" => isBefore,
            "amod" => headIsNominal && (isBefore || isJustAfter),

            // "her house", and then a noun that modifies the next.
            "nmod" when word.Relation == "nmod:poss" => headIsNominal && isBefore && word.Tag is "PRON" or "DET",
            "nmod" => headIsNominal && isJustBefore && word.Tag is "NOUN" or "PROPN" or "PART",

            // "very old", "has gone" and "to go".
            "advmod" => isJustBefore && word.Tag == "ADV" && head.Tag is "ADJ" or "ADV" or "NUM",
            "aux" => head.Tag == "VERB",
            "mark" => isBefore && word.Tag == "PART" && head.Tag == "VERB",

            // The "white" and the "and" of "black and white dogs".
            "conj" => head.Relation == "amod" && position < head.Head,
            "cc" => head.Relation == "conj" && IsCloseModifier(words, word.Head),
            _ => false,
        };
    }

    /// <summary>The type of the chunk that a word heads, or null if it heads none. The first match wins.</summary>
    private static string? ChunkTypeOf(Word word) =>
        (word.Tag, word.BaseRelation) switch
        {
            // Other compounds are close modifiers, so only a verb's particle heads a chunk.
            (_, "compound") => "PRT",
            ("PUNCT" or "CCONJ", _) or (_, "cc" or "punct") => null,
            ("PART", "case" or "mark" or "aux" or "discourse") => null,
            (_, "case") => "PP",
            (_, "mark") or ("SCONJ", _) => "SBAR",
            ("VERB" or "AUX", _) => "VP",
            ("NOUN" or "PROPN" or "PRON" or "NUM" or "DET", _) => "NP",
            (_, "nsubj" or "obj" or "iobj" or "obl" or "nmod" or "appos") => "NP",
            ("ADJ", _) => "ADJP",
            ("ADV", _) => "ADVP",
            ("ADP", _) => "PP",
            ("INTJ", _) => "INTJ",
            _ => null,
        };
}
