using System.Globalization;
using System.Runtime.CompilerServices;

namespace Cluster.EndToEnd.Tests.Support;

/// <summary>
/// The words of a command, written as one would type them: <c>$"train --model {folder} {options}"</c>. The literal text
/// is split at spaces and line breaks. A string in braces is never split, so a path or a script may contain spaces, and
/// a list or another command line in braces gives all of its words. No shell is involved, so nothing needs quoting.
/// </summary>
[InterpolatedStringHandler]
internal sealed class CommandLine
{
    private readonly List<string> _words;

    // While this is true, more text extends the last word, as in --file={path}.
    private bool _insideWord;

    /// <summary>The compiler calls this and the Append methods for the pieces of an interpolated string.</summary>
    public CommandLine(int literalLength, int formattedCount) => _words = new List<string>(formattedCount);

    public IReadOnlyList<string> Words => _words;

    /// <summary>Splits a plain string at spaces.</summary>
    public static implicit operator CommandLine(string text)
    {
        var line = new CommandLine(text.Length, formattedCount: 0);
        line.AppendLiteral(text);
        return line;
    }

    public void AppendLiteral(string text)
    {
        foreach (char character in text)
        {
            if (char.IsWhiteSpace(character))
            {
                _insideWord = false;
            }
            else
            {
                AppendFormatted(character.ToString());
            }
        }
    }

    public void AppendFormatted(string text)
    {
        if (_insideWord)
        {
            _words[^1] += text;
        }
        else
        {
            _words.Add(text);
            _insideWord = true;
        }
    }

    public void AppendFormatted(long number) => AppendFormatted(number.ToString(CultureInfo.InvariantCulture));

    public void AppendFormatted(IEnumerable<string> words)
    {
        _words.AddRange(words);
        _insideWord = false;
    }

    /// <summary>Null gives no words, which suits a helper's optional parameter.</summary>
    public void AppendFormatted(CommandLine? line) => AppendFormatted(line?.Words ?? []);
}
