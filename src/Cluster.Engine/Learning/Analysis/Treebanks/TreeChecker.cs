namespace Cluster.Engine.Learning.Analysis.Treebanks;

/// <summary>
/// Refuses a treebank's sentence whose heads do not make one tree. Later code follows heads to the root without
/// looking, and would otherwise never stop. Messages count words from 1, as the file does.
/// </summary>
internal static class TreeChecker
{
    /// <param name="words">The sentence.</param>
    /// <param name="lines">The line of each word, at which a mistake is reported.</param>
    public static void Check(Word[] words, IReadOnlyList<TreebankLine> lines)
    {
        CheckHeads(words, lines);
        CheckForCycles(words, lines);
    }

    private static void CheckHeads(Word[] words, IReadOnlyList<TreebankLine> lines)
    {
        int root = Array.FindIndex(words, word => word.Head == Word.NoHead);
        for (int position = 0; position < words.Length; position++)
        {
            int head = words[position].Head;
            TreebankLine line = lines[position];
            if (head >= words.Length)
            {
                throw line.Error(
                    $"the head is {head + 1}, but the sentence ends at word {words.Length}. "
                        + "Give the id of a word, or 0 for the root."
                );
            }

            if (head == Word.NoHead && position != root)
            {
                throw line.Error(
                    $"word {position + 1} is a second root, after word {root + 1}. "
                        + "Attach it to another word, or split the sentence."
                );
            }
        }
    }

    /// <summary>
    /// Walks from each word towards the root, and marks each word that it passes with where the walk started. A walk
    /// may stop at a word that an earlier one has marked. If it meets its own mark, it has gone round a cycle.
    /// </summary>
    private static void CheckForCycles(Word[] words, IReadOnlyList<TreebankLine> lines)
    {
        int?[] reachedFrom = new int?[words.Length];
        for (int start = 0; start < words.Length; start++)
        {
            int position = start;
            while (position != Word.NoHead && reachedFrom[position] is null)
            {
                reachedFrom[position] = start;
                position = words[position].Head;
            }

            if (position != Word.NoHead && reachedFrom[position] == start)
            {
                TreebankLine line = lines[position];
                throw line.Error(
                    $"the heads go in a cycle from word {position + 1} back to itself. "
                        + "Change one of them, so that every word leads to the root."
                );
            }
        }
    }
}
