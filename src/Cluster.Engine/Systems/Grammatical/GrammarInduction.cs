using Cluster.Engine.Learning.Analysis;
using Cluster.Engine.Systems.Grammatical.Grammars;

namespace Cluster.Engine.Systems.Grammatical;

/// <summary>
/// Reads a context-free grammar off the dependency trees of a treebank, for a user who has written none. A head takes
/// its dependents one at a time, from the inside out, so no rule has more than two symbols on its right. That is where
/// mirroring gives the most freedom of order. A phrase is named after the tag of its head, until it takes a subject
/// (CL), a copula (VP), an adposition (PP) or a subordinator (SBAR). Rules that are rare in the treebank are left out.
/// </summary>
/// <remarks>Tags and relations are those of Universal Dependencies.</remarks>
internal static class GrammarInduction
{
    private const string Sentence = "S";
    private const string Clause = "CL";
    private const string Punctuation = "PUNCT";

    /// <summary>A rule is kept if it occurs more often than once in this many sentences.</summary>
    private const int SentencesPerOccurrence = 300;

    public static WrittenGrammar Induce(IReadOnlyList<Word[]> treebank)
    {
        // So that it is easy to count, an occurrence of a rule is its head and then its body, with spaces between.
        List<string> occurrences = [];
        foreach (Word[] words in treebank.Where(HasOneRoot))
        {
            AddSentence(words, occurrences);
        }

        List<WrittenRule> rules = [];
        foreach ((string rule, int count) in occurrences.CountBy(rule => rule))
        {
            if (count > treebank.Count / SentencesPerOccurrence)
            {
                // The rules for a sentence are not mirrored, so that its final punctuation stays last.
                string[] symbols = rule.Split(' ');
                rules.Add(
                    new WrittenRule(symbols[0], symbols[1..], Mirrored: symbols[0] != Sentence, count, Line: null)
                );
            }
        }

        // The head of the first rule is the start symbol.
        return new WrittenGrammar([.. rules.OrderByDescending(rule => rule.Head == Sentence)], TagMap: []);
    }

    private static bool HasOneRoot(Word[] words) => words.Count(word => word.Head < 0) == 1;

    private static void AddSentence(Word[] words, List<string> occurrences)
    {
        int root = Array.FindIndex(words, word => word.Head < 0);
        int last = words.Length - 1;
        bool endsInPunctuation = words[last].Tag == Punctuation && root != last && words.All(word => word.Head != last);
        string label = AddPhrase(endsInPunctuation ? words[..last] : words, root, occurrences);

        // Whichever way this sentence ends, another like it may end the other way.
        occurrences.Add($"{Sentence} {label} {Punctuation}");
        occurrences.Add($"{Sentence} {label}");
    }

    /// <summary>Adds the rules that build the phrase which a word heads, and returns the phrase's label.</summary>
    private static string AddPhrase(Word[] words, int head, List<string> occurrences)
    {
        // The dependents on each side, with the nearest first.
        int[] dependents = [.. Enumerable.Range(0, words.Length).Where(word => words[word].Head == head)];
        var left = new Stack<int>(dependents.Where(word => word < head));
        var right = new Queue<int>(dependents.Where(word => word > head));

        string tag = words[head].Tag;
        bool isPhraseAlone = tag is "NOUN" or "PROPN" or "PRON" or "VERB";
        if (left.Count + right.Count == 0 && !isPhraseAlone)
        {
            return tag;
        }

        string label = PhraseHeadedBy(tag);
        occurrences.Add($"{label} {tag}");
        while (left.Count + right.Count > 0)
        {
            bool fromRight = TakesFromRight(words, left, right);
            int dependent = fromRight ? right.Dequeue() : left.Pop();
            string dependentLabel = AddPhrase(words, dependent, occurrences);
            string body = fromRight ? $"{label} {dependentLabel}" : $"{dependentLabel} {label}";
            label = LabelAfterTaking(words[dependent], label);
            occurrences.Add($"{label} {body}");
        }

        return label;
    }

    /// <summary>
    /// A head takes from the right first, unless the next dependent there belongs further out than the left's.
    /// </summary>
    private static bool TakesFromRight(Word[] words, Stack<int> left, Queue<int> right)
    {
        if (left.Count == 0 || right.Count == 0)
        {
            return right.Count > 0;
        }

        return !IsOutermost(words[right.Peek()]) || IsOutermost(words[left.Peek()]);
    }

    /// <summary>Whether a word belongs outside everything else that depends on its head.</summary>
    private static bool IsOutermost(Word word) => word.BaseRelation is "case" or "mark" or "punct" or "discourse";

    private static string LabelAfterTaking(Word dependent, string label) =>
        dependent.BaseRelation switch
        {
            "nsubj" or "csubj" => Clause,
            "cop" when label != Clause => "VP",
            "case" => "PP",
            "mark" => "SBAR",
            _ => label,
        };

    private static string PhraseHeadedBy(string tag) =>
        tag switch
        {
            // PART is here because Chinese treebanks make a derivational suffix, with that tag, the head of its noun.
            "NOUN" or "PROPN" or "PRON" or "NUM" or "DET" or "PART" or "SYM" or "X" => "NP",
            "VERB" or "AUX" => "VP",
            "ADJ" => "AP",
            "ADV" => "ADVP",
            _ => "XP",
        };
}
