using Cluster.Engine.Analysis;
using Cluster.Engine.Text;

namespace Cluster.Engine.Systems.Stack;

/// <summary>
/// Wu and Ng's templates for noun and verb phrases, over universal tags. A wrong bracket rules out the right translation,
/// so a phrase is left open wherever the word after it suggests that it may end elsewhere.
/// </summary>
internal static class Bracketer
{
    public static List<Bracket> Find(Word[] words)
    {
        List<Bracket> found = [];
        for (int start = 0; start < words.Length;)
        {
            int end = BasePhraseEnd(words, start);
            if (end == start)
            {
                start++;
                continue;
            }

            Add(start, end);
            while (IsLinker(words, end) && BasePhraseEnd(words, end + 1) is var next && next > end + 1)
            {
                Add(end + 1, next);
                end = next;

                // After a verb or an adposition, the linker may close a whole relative clause.
                if (start == 0 || words[start - 1].Tag is not ("VERB" or "ADP") || words[start].Tag == "PRON")
                {
                    Add(start, end);
                }
            }

            if (start > 0 && words[start - 1].Tag == "VERB" && (end == words.Length || words[end].Tag == "PUNCT"))
            {
                Add(start - 1, end);
            }

            start = end;
        }

        return found;

        void Add(int start, int end)
        {
            if (end - start > 1)
            {
                found.Add(new Bracket(words[start].Start, words[end - 1].End));
            }
        }
    }

    /// <summary>The end of a pronoun, or of "(specifier) (number) adjectives and nouns" with a noun last. A unit is tagged as a noun.</summary>
    private static int BasePhraseEnd(Word[] words, int start)
    {
        if (start < words.Length && words[start].Tag == "PRON")
        {
            return start + 1;
        }

        int at = start, end = start;
        at += at < words.Length && words[at].Tag == "DET" ? 1 : 0;
        at += at < words.Length && words[at].Tag == "NUM" ? 1 : 0;
        for (; at < words.Length && words[at].Tag is "ADJ" or "NOUN" or "PROPN"; at++)
        {
            end = words[at].Tag == "ADJ" ? end : at + 1;
        }

        return end;
    }

    /// <summary>A particle such as 的 or 's, which makes the phrase before it a modifier.</summary>
    private static bool IsLinker(Word[] words, int at) => at < words.Length && words[at] is { Tag: "PART", FineTag: "DEC" or "DEG" or "POS" };
}
