using System.Globalization;
using Cluster.Engine.Primitives;
using Cluster.Engine.Search;
using Cluster.Engine.Text;

namespace Cluster.Engine.Adaptation;

/// <summary>The translation that a user gave for some text, and the change that it came with.</summary>
internal sealed record Correction(string Text, TargetToken[] Tokens, int Change)
{
    public const string Kind = "corrected";

    /// <summary>Whether it has every term that is newer than it is.</summary>
    public bool Satisfies(IEnumerable<ForcedTerm> terms) =>
        terms.All(term =>
            term.Change <= Change
            || Enumerable
                .Range(0, Math.Max(0, Tokens.Length - term.Spelling.Length + 1))
                .Any(start =>
                    term.Spelling.Index()
                        .All(word =>
                            Spacing
                                .Body(word.Item)
                                .Equals(
                                    Spacing.Body(Tokens[start + word.Index].Text),
                                    StringComparison.OrdinalIgnoreCase
                                )
                        )
                )
        );
}

/// <summary>
/// Finds the text that users have corrected. A row of its table is a source with single spaces, its target, the number
/// of its change, and the links between their tokens, two characters each. Thread-safe.
/// </summary>
internal sealed class CorrectedSentences(TextTable table, TextSide target) : IDisposable
{
    /// <summary>Makes the table. Of two corrections of one source, the later one counts.</summary>
    public static TextTable Compile(IEnumerable<(int Change, TextPair Pair, WordLink[] Links)> corrections) =>
        new(
            corrections
                .Select(correction =>
                    new[]
                    {
                        KeyOf(correction.Pair.Source),
                        correction.Pair.Target,
                        correction.Change.ToString(CultureInfo.InvariantCulture),
                        string.Concat(
                            correction.Links.SelectMany(link => new[] { (char)link.Source, (char)link.Target })
                        ),
                    }
                )
                .Reverse()
                .DistinctBy(row => row[0])
        );

    public static string KeyOf(string source) => string.Join(' ', Words.Split(source));

    /// <summary>The correction of a text, which has this many tokens, or null.</summary>
    public Correction? Find(string source, int tokens)
    {
        string key = KeyOf(source);
        int row = table.Seek(key);
        if (key.Length == 0 || !table[row, 0].SequenceEqual(key))
        {
            return null;
        }

        string text = table[row, 1].ToString();
        ILookup<int, int> sources = table[row, 3]
            .ToArray()
            .Chunk(2)
            .Where(link => link[0] < tokens)
            .ToLookup(link => (int)link[1], link => (int)link[0]);
        TargetToken[] words =
        [
            .. Wording
                .Of(text, target)
                .Spelling.Select((word, index) => new TargetToken(word, -1, [.. sources[index]])),
        ];
        return new Correction(text, words, int.Parse(table[row, 2], CultureInfo.InvariantCulture));
    }

    public void Dispose() => table.Dispose();
}
