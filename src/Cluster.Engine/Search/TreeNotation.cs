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
                text.Append(OwnWords(source, derivation, i));
                continue;
            }

            text.Append(Words(source[steps[i].Source]))
                .Append('/')
                .Append(Words([.. derivation.Tokens[steps[i].Target].Select(token => token.Text)]));
            while (open.TryPeek(out DerivationStep step) && step.Depth >= nextDepth)
            {
                text.Append(step.Inverted ? '⟩' : ']').Append(open.Pop().Kind);
            }

            text.Append(' ');
        }

        return text.ToString().TrimEnd(' ');
    }

    /// <summary>The words of a pattern that none of its children cover.</summary>
    private static string OwnWords(string[] source, Derivation derivation, int parent)
    {
        DerivationStep step = derivation.Steps[parent];
        DerivationStep[] below = [.. derivation.Steps.Skip(parent + 1).TakeWhile(next => next.Depth > step.Depth)];
        IEnumerable<int> Free(Func<DerivationStep, Range> side) =>
            Enumerable
                .Range(side(step).Start.Value, side(step).End.Value - side(step).Start.Value)
                .Where(place => !below.Any(child => side(child).Start.Value <= place && place < side(child).End.Value));
        (string[] from, string[] to) = (
            [.. Free(next => next.Source).Select(place => source[place])],
            [.. Free(next => next.Target).Select(place => derivation.Tokens[place].Text)]
        );
        return from.Length + to.Length == 0 ? "" : $"{Words(from)}/{Words(to)} ";
    }

    // The characters of a Chinese word are tokens of their own, and read better without spaces.
    private static string Words(string[] tokens) =>
        tokens.Length == 0
            ? "ε"
            : string.Join(tokens.All(token => token is [>= '\u2E80' and <= '\u9FFF']) ? "" : " ", tokens);
}
