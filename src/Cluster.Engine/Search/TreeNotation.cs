using System.Text;

namespace Cluster.Engine.Search;

/// <summary>Writes a derivation's tree as Wu does: <c>[straight]LABEL</c>, <c>⟨inverted⟩LABEL</c>, and <c>source/target</c> at the leaves.</summary>
internal static class TreeNotation
{
    public static string Write(string[] source, Derivation derivation)
    {
        var text = new StringBuilder();
        var open = new Stack<DerivationStep>();
        DerivationStep[] steps = derivation.Steps;
        for (int i = 0; i < steps.Length; i++)
        {
            open.Push(steps[i]);
            text.Append(steps[i].Inverted ? '⟨' : '[');
            int nextDepth = i + 1 < steps.Length ? steps[i + 1].Depth : 0;
            if (nextDepth > steps[i].Depth)
            {
                continue;
            }

            text.Append(Words(source[steps[i].Source])).Append('/').Append(Words([.. derivation.Tokens[steps[i].Target].Select(token => token.Text)]));
            while (open.TryPeek(out DerivationStep step) && step.Depth >= nextDepth)
            {
                text.Append(step.Inverted ? '⟩' : ']').Append(open.Pop().Kind);
            }

            text.Append(' ');
        }

        return text.ToString().TrimEnd(' ');
    }

    // The characters of a Chinese word are tokens of their own, and read better without spaces.
    private static string Words(string[] tokens) =>
        tokens.Length == 0 ? "ε" : string.Join(tokens.All(token => token is [>= '\u2E80' and <= '\u9FFF']) ? "" : " ", tokens);
}
