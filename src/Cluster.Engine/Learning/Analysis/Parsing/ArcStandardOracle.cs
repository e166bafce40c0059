namespace Cluster.Engine.Learning.Analysis.Parsing;

/// <summary>
/// Turns a treebank's tree into the transitions that build it, for the <see cref="TransitionParser"/> to learn. A tree
/// is given as the position of each word's head.
/// </summary>
internal static class ArcStandardOracle
{
    /// <summary>
    /// Changes a tree into a projective one, in which no arcs cross, because the parser can build no other. The
    /// shortest arc that is not projective is lifted, so that its word depends on its grandparent, until none is left.
    /// </summary>
    public static void Projectivize(int[] heads)
    {
        while (ShortestNonProjectiveArc(heads) is int word)
        {
            heads[word] = heads[heads[word]];
        }
    }

    /// <summary>The transitions that build a projective tree, making each arc as early as possible.</summary>
    public static Transition[] TransitionsFor(int[] heads)
    {
        int[] missingDependents = new int[heads.Length];
        foreach (int head in heads.Where(head => head != Word.NoHead))
        {
            missingDependents[head]++;
        }

        var transitions = new Transition[TransitionParser.TransitionCount(heads.Length)];
        List<int> stack = [];
        int nextWord = 0;
        for (int step = 0; step < transitions.Length; step++)
        {
            Transition transition = NextTransition(stack, heads, missingDependents);
            transitions[step] = transition;
            if (transition == Transition.Shift)
            {
                stack.Add(nextWord);
                nextWord++;
            }
            else
            {
                int dependentIndex = transition == Transition.LeftArc ? stack.Count - 2 : stack.Count - 1;
                stack.RemoveAt(dependentIndex);
                missingDependents[stack[^1]]--;
            }
        }

        return transitions;
    }

    private static Transition NextTransition(List<int> stack, int[] heads, int[] missingDependents)
    {
        if (stack is not [.., int below, int top])
        {
            return Transition.Shift;
        }

        if (heads[below] == top)
        {
            return Transition.LeftArc;
        }

        // A word leaves the stack when it is attached, so it must first have all its own dependents.
        bool canAttachTop = heads[top] == below && missingDependents[top] == 0;
        return canAttachTop ? Transition.RightArc : Transition.Shift;
    }

    /// <summary>The dependent of that arc, and of equals the first. It is null if the tree is projective.</summary>
    private static int? ShortestNonProjectiveArc(int[] heads)
    {
        int? shortest = null;
        int shortestLength = int.MaxValue;
        for (int word = 0; word < heads.Length; word++)
        {
            int length = Math.Abs(heads[word] - word);
            if (length < shortestLength && !IsProjective(heads, word))
            {
                shortest = word;
                shortestLength = length;
            }
        }

        return shortest;
    }

    /// <summary>Whether every word between a word and its head descends from that head.</summary>
    private static bool IsProjective(int[] heads, int word)
    {
        int head = heads[word];
        if (head == Word.NoHead)
        {
            return true;
        }

        for (int between = Math.Min(word, head) + 1; between < Math.Max(word, head); between++)
        {
            if (!DescendsFrom(heads, between, head))
            {
                return false;
            }
        }

        return true;
    }

    private static bool DescendsFrom(int[] heads, int word, int ancestor)
    {
        while (word != ancestor && word != Word.NoHead)
        {
            word = heads[word];
        }

        return word == ancestor;
    }
}
