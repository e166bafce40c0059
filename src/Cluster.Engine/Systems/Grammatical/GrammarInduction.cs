using Cluster.Engine.Learning.Analysis;
using Cluster.Engine.Systems.Grammatical.Grammars;

namespace Cluster.Engine.Systems.Grammatical;

/// <summary>
/// Reads a context-free grammar off dependency trees. A head takes its dependents one at a time, from the inside out, so every
/// rule is binary, which is where mirroring gives the most freedom. A phrase is named after its head until it takes a subject
/// (CL), an adposition (PP) or a subordinator (SBAR). Rules that are rare in the treebank are left out.
/// </summary>
internal static class GrammarInduction
{
    private const string Sentence = "S";
    private const int SentencesPerOccurrence = 300;

    public static WrittenGrammar Induce(IReadOnlyList<Word[]> treebank)
    {
        var rules = new List<string>();
        foreach (Word[] words in treebank.Where(words => words.Count(word => word.Head < 0) == 1))
        {
            int root = Array.FindIndex(words, word => word.Head < 0);
            bool stopped =
                words[^1].Tag == "PUNCT" && root < words.Length - 1 && words.All(word => word.Head != words.Length - 1);
            string top = Attach(words[..(stopped ? ^1 : ^0)], root, rules);
            rules.Add($"{Sentence} {top} PUNCT");
            rules.Add($"{Sentence} {top}");
        }

        return new WrittenGrammar(
            [
                .. rules
                    .CountBy(rule => rule)
                    .Where(rule => rule.Value > treebank.Count / SentencesPerOccurrence)
                    .Select(rule => (Symbols: rule.Key.Split(' '), Count: rule.Value))
                    .OrderBy(rule => rule.Symbols[0] != Sentence)
                    .Select(rule => new WrittenRule(
                        rule.Symbols[0],
                        rule.Symbols[1..],
                        Mirrored: rule.Symbols[0] != Sentence,
                        rule.Count,
                        null
                    )),
            ],
            []
        );
    }

    /// <summary>Adds the rules that build a word's phrase, and returns its label.</summary>
    private static string Attach(Word[] words, int head, List<string> rules)
    {
        var left = new Stack<int>(Enumerable.Range(0, head).Where(word => words[word].Head == head));
        var right = new Queue<int>(
            Enumerable.Range(head + 1, words.Length - head - 1).Where(word => words[word].Head == head)
        );
        string tag = words[head].Tag;
        string label = Phrase(tag);
        if (left.Count + right.Count == 0 && tag is not ("NOUN" or "PROPN" or "PRON" or "VERB"))
        {
            return tag;
        }

        rules.Add($"{label} {tag}");
        while (left.Count + right.Count > 0)
        {
            bool fromRight =
                right.Count > 0 && (left.Count == 0 || !Closes(words[right.Peek()]) || Closes(words[left.Peek()]));
            int next = fromRight ? right.Dequeue() : left.Pop();
            string dependent = Attach(words, next, rules);
            string grown = words[next].BaseRelation switch
            {
                "nsubj" or "csubj" => "CL",
                "cop" when label != "CL" => "VP",
                "case" => "PP",
                "mark" => "SBAR",
                _ => label,
            };
            rules.Add(fromRight ? $"{grown} {label} {dependent}" : $"{grown} {dependent} {label}");
            label = grown;
        }

        return label;
    }

    /// <summary>Whether a word belongs outside everything else that its head has.</summary>
    private static bool Closes(Word word) => word.BaseRelation is "case" or "mark" or "punct" or "discourse";

    // Chinese treebanks make a derivational suffix, tagged PART, the head of its noun.
    private static string Phrase(string tag) =>
        tag switch
        {
            "NOUN" or "PROPN" or "PRON" or "NUM" or "DET" or "PART" or "SYM" or "X" => "NP",
            "VERB" or "AUX" => "VP",
            "ADJ" => "AP",
            "ADV" => "ADVP",
            _ => "XP",
        };
}
