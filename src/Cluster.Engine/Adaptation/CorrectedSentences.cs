using System.Globalization;
using System.Text;
using Cluster.Engine.Primitives;
using Cluster.Engine.Text;

namespace Cluster.Engine.Adaptation;

/// <summary>
/// Looks up the texts that users have corrected, in a <see cref="TextTable"/> with a row for each. Only an exact match
/// is found, apart from white space. Thread-safe.
/// </summary>
internal sealed class CorrectedSentences(TextTable table, TextSide target) : IDisposable
{
    // The source, as KeyOf spells it.
    private const int KeyColumn = 0;
    private const int TargetColumn = 1;

    // The number of the change, in decimal digits.
    private const int ChangeColumn = 2;

    // The links between tokens. Each is two characters, whose codes are the source's index and the target's.
    private const int LinksColumn = 3;

    /// <summary>Makes the table. Of two corrections of one source, the later one counts.</summary>
    public static TextTable Compile(IEnumerable<LinkedCorrection> corrections)
    {
        IEnumerable<string[]> newestFirst = corrections.Select(RowOf).Reverse();
        return new TextTable(newestFirst.DistinctBy(row => row[KeyColumn]));
    }

    /// <summary>The spelling under which a source is found, with single spaces between its words.</summary>
    public static string KeyOf(string source) => string.Join(' ', Words.Split(source));

    /// <summary>The correction of a text that has this many tokens, or null if it has none.</summary>
    public Correction? Find(string source, int tokens)
    {
        string key = KeyOf(source);
        int row = table.Seek(key);
        if (key.Length == 0 || !table[row, KeyColumn].SequenceEqual(key))
        {
            return null;
        }

        string text = table[row, TargetColumn].ToString();
        ILookup<int, int> sourcesOf = DecodeLinks(table[row, LinksColumn])
            .Where(link => link.Source < tokens)
            .ToLookup(link => link.Target, link => link.Source);
        string[] spelling = Wording.Of(text, target).Spelling;
        TargetToken[] targetTokens =
        [
            .. spelling.Select((word, index) => new TargetToken(word, TargetToken.NoCopy, [.. sourcesOf[index]])),
        ];
        return new Correction(text, targetTokens, int.Parse(table[row, ChangeColumn], CultureInfo.InvariantCulture));
    }

    public void Dispose() => table.Dispose();

    private static string[] RowOf(LinkedCorrection correction) =>
        [
            KeyOf(correction.Pair.Source),
            correction.Pair.Target,
            correction.Change.ToString(CultureInfo.InvariantCulture),
            EncodeLinks(correction.Links),
        ];

    private static string EncodeLinks(WordLink[] links)
    {
        var encoded = new StringBuilder();
        foreach (WordLink link in links)
        {
            encoded.Append((char)link.Source).Append((char)link.Target);
        }

        return encoded.ToString();
    }

    private static List<WordLink> DecodeLinks(ReadOnlySpan<char> encoded)
    {
        List<WordLink> links = [];
        for (int at = 0; at < encoded.Length; at += 2)
        {
            links.Add(new WordLink(encoded[at], encoded[at + 1]));
        }

        return links;
    }
}
