using System.Text;

namespace Cluster.Engine.Text;

/// <summary>
/// A line in which the user has marked the units of translation, as in <c>I saw [ the old man ] today</c>. A <c>[</c>
/// or <c>]</c> is a bracket only if it stands alone, and <c>\[</c> and <c>\]</c> are the plain characters.
/// </summary>
/// <param name="Text">The line without its brackets and escapes.</param>
/// <param name="Brackets">Ranges of characters in that text. A line with a mistake has none.</param>
/// <param name="Mistake">The first thing that is wrong with the brackets and how to mend it, or null.</param>
internal sealed record BracketedLine(string Text, IReadOnlyList<Bracket> Brackets, string? Mistake)
{
    /// <summary>Takes the brackets out of a line.</summary>
    /// <param name="line">The line as the user wrote it.</param>
    /// <param name="unspaced">
    /// Whether its language is written without spaces. The spaces around a bracket are then taken out with it, except
    /// between two words of a script that has spaces.
    /// </param>
    public static BracketedLine Parse(string line, bool unspaced)
    {
        var parser = new Parser(unspaced);
        int end = 0;
        while (Words.Next(line, end, out int start, out end))
        {
            parser.Read(line[start..end], column: start + 1);
        }

        return parser.Finish();
    }

    /// <summary>
    /// The brackets of each segment of <see cref="Text"/>, as ranges of its tokens. A bracket that spans segments is
    /// cut at their edges.
    /// </summary>
    /// <param name="line">What was prepared from <see cref="Text"/>.</param>
    public Bracket[][] BracketsBySegment(PreparedLine line)
    {
        int[] tokenStarts = [.. line.Tokens.Select(token => token.Start)];
        Bracket[] overLine = [.. Brackets.Select(bracket => OverTokens(bracket, tokenStarts))];
        var bySegment = new Bracket[line.Segments.Count][];
        int firstToken = 0;
        for (int segment = 0; segment < bySegment.Length; segment++)
        {
            int length = line.Segments[segment].Length;
            bySegment[segment] = Bracket.InnermostFirst(CutToSegment(overLine, firstToken, length), length);
            firstToken += length;
        }

        return bySegment;
    }

    private static Bracket OverTokens(Bracket characters, int[] tokenStarts) =>
        new(FirstTokenFrom(characters.Start, tokenStarts), FirstTokenFrom(characters.End, tokenStarts));

    private static int FirstTokenFrom(int offset, int[] tokenStarts)
    {
        int index = Array.BinarySearch(tokenStarts, offset);
        return index >= 0 ? index : ~index;
    }

    /// <summary>
    /// A bracket outside the segment gets no positive length, so <see cref="Bracket.InnermostFirst"/> drops it.
    /// </summary>
    private static IEnumerable<Bracket> CutToSegment(Bracket[] brackets, int firstToken, int length) =>
        brackets.Select(bracket => new Bracket(
            Math.Max(0, bracket.Start - firstToken),
            Math.Min(length, bracket.End - firstToken)
        ));

    /// <summary>An opening bracket, by its offset in the plain text and its column in the user's line.</summary>
    private readonly record struct Opening(int Offset, int Column);

    private sealed class Parser(bool unspaced)
    {
        private readonly StringBuilder _text = new();
        private readonly Stack<Opening> _open = new();
        private readonly List<Bracket> _brackets = [];
        private string? _firstMistake;
        private bool _afterBracket;

        public void Read(string word, int column)
        {
            switch (word)
            {
                case "[":
                    _open.Push(new Opening(_text.Length, column));
                    break;
                case "]":
                    Close(column);
                    break;
                default:
                    AppendWord(word);
                    break;
            }

            _afterBracket = word is "[" or "]";
        }

        public BracketedLine Finish()
        {
            if (_open.TryPeek(out Opening unclosed))
            {
                _firstMistake ??=
                    $"the [ at character {unclosed.Column} is never closed. "
                    + @"Add a ] with spaces around it, or write \[ for the plain character.";
            }

            return new BracketedLine(_text.ToString(), _firstMistake is null ? _brackets : [], _firstMistake);
        }

        private void Close(int column)
        {
            if (!_open.TryPop(out Opening opening))
            {
                _firstMistake ??=
                    $@"the ] at character {column} closes nothing. Remove it, or write \] for the plain character.";
                return;
            }

            if (opening.Offset == _text.Length)
            {
                _firstMistake ??=
                    $"the brackets at character {opening.Column} hold nothing. "
                    + @"Remove them, or write \[ \] for the plain characters.";
            }

            _brackets.Add(new Bracket(opening.Offset, _text.Length));
        }

        private void AppendWord(string word)
        {
            if (_text.Length > 0 && !SpaceBelongsToBracket(_text[^1], word[0]))
            {
                _text.Append(' ');
            }

            _text.Append(
                word.Replace(@"\[", "[", StringComparison.Ordinal).Replace(@"\]", "]", StringComparison.Ordinal)
            );
        }

        /// <summary>
        /// In <c>我 [ 有 ] 书</c> the spaces are there only to set the brackets apart, so the text is <c>我有书</c>.
        /// </summary>
        private bool SpaceBelongsToBracket(char before, char after)
        {
            // The language is known to be unspaced, so any character from the first such script on counts as its own.
            bool touchesUnspacedScript = before >= Characters.FirstUnspaced || after >= Characters.FirstUnspaced;
            return _afterBracket && unspaced && touchesUnspacedScript;
        }
    }
}
