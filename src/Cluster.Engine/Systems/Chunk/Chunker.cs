using Cluster.Engine.Learning.Analysis;

namespace Cluster.Engine.Systems.Chunk;

/// <summary>
/// Cuts an analysed sentence into chunks, and decides the kind of each. The analyser has tagged each word as beginning
/// a chunk (B-NP), continuing one (I-NP) or lying outside them all (O). Kinds come from Penn Treebank tags and English
/// function words, so in other languages only the coarse ones are found.
/// </summary>
internal static class Chunker
{
    private const string Continues = "I-";

    public static SourceChunk[] Cut(Word[] words)
    {
        List<SourceChunk> chunks = [];
        int start = 0;
        for (int end = 1; end <= words.Length; end++)
        {
            if (end == words.Length || !ContinuesChunk(words[end]))
            {
                chunks.Add(ChunkOf(words[start], words[end - 1]));
                start = end;
            }
        }

        return [.. chunks];
    }

    private static bool ContinuesChunk(Word word)
    {
        // The analyser makes one verb group of "wants to go", but structures need the infinitive as a chunk of its own.
        bool startsInfinitive = word.Chunk == "I-VP" && IsTo(word);
        return word.Chunk.StartsWith(Continues, StringComparison.Ordinal) && !startsInfinitive;
    }

    private static bool IsTo(Word word) => word.Form.Equals("to", StringComparison.OrdinalIgnoreCase);

    private static SourceChunk ChunkOf(Word first, Word last)
    {
        // The label follows the prefix, which is as long for a first word as for a later one.
        string label = first.Chunk == Word.Outside ? Word.Outside : first.Chunk[Continues.Length..];
        return new SourceChunk(first.Start, last.End, KindOf(label, first, last), label);
    }

    private static char KindOf(string label, Word first, Word last)
    {
        if (first.FineTag.StartsWith('W') || first.Form is "whether")
        {
            return ChunkLetters.WhWord;
        }

        string firstWord = first.Form.ToLowerInvariant();
        return label switch
        {
            "NP" when last.FineTag is "PRP$" or "POS" => ChunkLetters.Possessive,
            "NP" => ChunkLetters.NounPhrase,
            "VP" => KindOfVerbGroup(first, last),
            "PP" when firstWord is "to" or "for" => ChunkLetters.ToOrFor,
            "PP" when firstWord is "as" => ChunkLetters.As,
            "PP" => ChunkLetters.OtherPreposition,
            "SBAR" when firstWord is "if" => ChunkLetters.WhWord,
            "SBAR" => ChunkLetters.That,
            "PRT" => ChunkLetters.Particle,
            "ADJP" => ChunkLetters.Adjective,
            "ADVP" => ChunkLetters.Adverb,
            _ => ChunkLetters.Other,
        };
    }

    private static char KindOfVerbGroup(Word first, Word last)
    {
        if (IsTo(first))
        {
            return ChunkLetters.ToInfinitive;
        }

        if (first.FineTag == "VBG")
        {
            return ChunkLetters.IngForm;
        }

        // A base form that starts the sentence is an imperative, and so is finite.
        if (first.FineTag == "VB" && first.Start > 0)
        {
            return ChunkLetters.BareInfinitive;
        }

        bool isLinking = last.Lemma is "be" or "seem" or "become" or "look" or "feel" or "get";
        return isLinking ? ChunkLetters.LinkingVerb : ChunkLetters.FiniteVerb;
    }
}
