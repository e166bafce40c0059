using System.Text;

namespace Cluster.Engine.Text;

/// <summary>A line in which <c>[</c> and <c>]</c> standing alone are brackets, and <c>\[</c> and <c>\]</c> are the plain characters.</summary>
/// <param name="Text">The line without its brackets and escapes.</param>
/// <param name="Brackets">Offsets in that text. A line with a mistake has none.</param>
/// <param name="Mistake">What is wrong with the brackets and how to mend it, if anything is.</param>
internal sealed record BracketedLine(string Text, IReadOnlyList<Bracket> Brackets, string? Mistake)
{
    /// <summary>Reads a line. With <paramref name="unspaced"/>, the spaces around a bracket go with it, except between words of a spaced script.</summary>
    public static BracketedLine Parse(string line, bool unspaced)
    {
        var text = new StringBuilder(line.Length);
        var open = new Stack<(int Offset, int Column)>();
        List<Bracket> brackets = [];
        string? mistake = null;
        bool afterBracket = false;
        for (int end = 0; Words.Next(line, end, out int start, out end); )
        {
            ReadOnlySpan<char> word = line.AsSpan(start..end);
            if (word is "[")
            {
                open.Push((text.Length, start + 1));
            }
            else if (word is not "]")
            {
                bool spaced =
                    text.Length > 0 && !(afterBracket && unspaced && (text[^1] >= '\u0E00' || word[0] >= '\u0E00'));
                text.Append(' ', spaced ? 1 : 0)
                    .Append(
                        word.ToString()
                            .Replace("\\[", "[", StringComparison.Ordinal)
                            .Replace("\\]", "]", StringComparison.Ordinal)
                    );
            }
            else if (!open.TryPop(out (int Offset, int Column) opening))
            {
                mistake ??=
                    $"the ] at character {start + 1} closes nothing. Remove it, or write \\] for the plain character.";
            }
            else
            {
                mistake ??=
                    opening.Offset == text.Length
                        ? $"the brackets at character {opening.Column} hold nothing. Remove them, or write \\[ \\] for the plain characters."
                        : null;
                brackets.Add(new Bracket(opening.Offset, text.Length));
            }

            afterBracket = word is "[" or "]";
        }

        mistake ??=
            open.Count > 0
                ? $"the [ at character {open.Peek().Column} is never closed. Add a ] with spaces around it, or write \\[ for the plain character."
                : null;
        return new BracketedLine(text.ToString(), mistake is null ? brackets : [], mistake);
    }

    /// <summary>The brackets over the tokens of each segment of <see cref="Text"/>. One that spans segments is cut at their edges.</summary>
    public Bracket[][] Over(PreparedLine line)
    {
        int[] starts = [.. line.Tokens.Select(token => token.Start)];
        Bracket[] overTokens =
        [
            .. Brackets.Select(bracket => new Bracket(TokenAt(bracket.Start), TokenAt(bracket.End))).Distinct(),
        ];
        var result = new Bracket[line.Segments.Count][];
        for (int segment = 0, first = 0; segment < result.Length; first += line.Segments[segment++].Length)
        {
            int length = line.Segments[segment].Length;
            result[segment] = Bracket.InnermostFirst(
                overTokens.Select(bracket => new Bracket(
                    Math.Max(0, bracket.Start - first),
                    Math.Min(length, bracket.End - first)
                )),
                length
            );
        }

        return result;

        int TokenAt(int offset) => Array.BinarySearch(starts, offset) is int index && index < 0 ? ~index : index;
    }
}
