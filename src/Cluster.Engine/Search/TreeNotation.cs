using System.Text;

namespace Cluster.Engine.Search;

/// <summary>
/// Writes the tree of a derivation on one line, in the notation of Wu and Wong (1998): <c>[straight]LABEL</c>,
/// <c>⟨inverted⟩LABEL</c>, and <c>source/target</c> at the leaves.
/// </summary>
internal static class TreeNotation
{
    private const string NoWords = "ε";
    private const char FirstCjk = '\u2E80';
    private const char LastCjk = '\u9FFF';

    public static string Write(string[] source, Derivation derivation)
    {
        string[] target = Array.ConvertAll(derivation.Tokens, token => token.Text);
        DerivationStep[] steps = derivation.Steps;
        var text = new StringBuilder();
        var unclosed = new Stack<DerivationStep>();
        for (int i = 0; i < steps.Length; i++)
        {
            DerivationStep step = steps[i];
            unclosed.Push(step);
            text.Append(step.Inverted ? '⟨' : '[');

            int nextDepth = i + 1 < steps.Length ? steps[i + 1].Depth : 0;
            bool hasChildren = nextDepth > step.Depth;
            if (hasChildren)
            {
                text.Append(OwnWords(source, target, steps, i));
            }
            else
            {
                text.Append(Couple(source[step.Source], target[step.Target]));
                CloseDownTo(nextDepth, unclosed, text);
                text.Append(' ');
            }
        }

        return text.ToString().TrimEnd(' ');
    }

    private static void CloseDownTo(int depth, Stack<DerivationStep> unclosed, StringBuilder text)
    {
        while (unclosed.Count > 0 && unclosed.Peek().Depth >= depth)
        {
            DerivationStep step = unclosed.Pop();
            text.Append(step.Inverted ? '⟩' : ']').Append(step.Kind);
        }
    }

    /// <summary>
    /// The words of a step that none of its children cover, such as those that a pattern itself translates.
    /// </summary>
    private static string OwnWords(string[] source, string[] target, DerivationStep[] steps, int index)
    {
        DerivationStep parent = steps[index];
        DerivationStep[] descendants = [.. steps.Skip(index + 1).TakeWhile(step => step.Depth > parent.Depth)];
        string[] ownSource = Uncovered(source, parent.Source, Array.ConvertAll(descendants, step => step.Source));
        string[] ownTarget = Uncovered(target, parent.Target, Array.ConvertAll(descendants, step => step.Target));
        return ownSource.Length + ownTarget.Length == 0 ? "" : $"{Couple(ownSource, ownTarget)} ";
    }

    private static string[] Uncovered(string[] tokens, Range within, Range[] covered)
    {
        List<string> uncovered = [];
        for (int position = within.Start.Value; position < within.End.Value; position++)
        {
            if (!covered.Any(range => range.Start.Value <= position && position < range.End.Value))
            {
                uncovered.Add(tokens[position]);
            }
        }

        return [.. uncovered];
    }

    private static string Couple(string[] source, string[] target) => $"{Join(source)}/{Join(target)}";

    private static string Join(string[] tokens)
    {
        if (tokens.Length == 0)
        {
            return NoWords;
        }

        // The characters of a Chinese word are tokens of their own, and read better without spaces.
        bool isChinese = tokens.All(token => token is [>= FirstCjk and <= LastCjk]);
        return string.Join(isChinese ? "" : " ", tokens);
    }
}
