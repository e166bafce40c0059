namespace Cluster.Engine.Documents.Formats;

/// <summary>
/// SubRip and WebVTT. A cue's lines are translated together and broken again, except that a dash starts another
/// speaker's.
/// </summary>
internal static class Subtitles
{
    public static Document Read(TextFile file, bool isVtt)
    {
        var document = new Document(file, isMarkup: false);
        List<(int Start, int End)> speech = [];
        (bool inCue, bool anyCue, string newLine) = (false, false, file.NewLine);
        foreach ((int start, int end) in file.Lines().Append(new TextRange(file.Text.Length, file.Text.Length)))
        {
            ReadOnlySpan<char> line = file.Text.AsSpan(start..end);
            bool timing = line.Contains("-->", StringComparison.Ordinal),
                ends = timing || line.IsWhiteSpace();
            int dash = !ends && line is ['-' or '–', ..] ? line.Length - line[1..].TrimStart().Length : 0;
            if (speech.Count > 0 && (ends || dash > 0))
            {
                Add(document, [.. speech], isVtt, newLine);
                speech.Clear();
            }

            (inCue, anyCue) = (timing || (inCue && !ends), anyCue || timing);
            speech.AddRange(inCue && !ends ? [(start + dash, end)] : []);
        }

        return anyCue || file.Text.AsSpan().Trim() is [] || file.Text.StartsWith("WEBVTT", StringComparison.Ordinal)
            ? document
            : throw file.Error(
                0,
                "There is no line of timings such as 00:00:01,000 --> 00:00:02,000, so these are not subtitles. Check the file's name."
            );
    }

    private static void Add(Document document, (int Start, int End)[] lines, bool isVtt, string newLine)
    {
        string text = string.Join(' ', lines.Select(line => document.File.Text[line.Start..line.End]));
        Passage passage = ResourceString.Read(
            isVtt
                ? text.Replace("&amp;", "&", StringComparison.Ordinal)
                    .Replace("&nbsp;", "\u00A0", StringComparison.Ordinal)
                : text
        );
        document.Add(lines[0].Start, lines[^1].End, [passage], translated =>
            translated(passage) is { } pieces
                ? Document.Join(Break(pieces, lines.Length, newLine), plain =>
                    isVtt ? Document.EscapeMarkup(plain) : plain.Replace("-->", "->", StringComparison.Ordinal)
                )
                : null
        );
    }

    /// <summary>Turns the spaces nearest to equal shares of the text into line ends.</summary>
    private static List<Piece> Break(List<Piece> pieces, int lines, string newLine)
    {
        string all = string.Concat(pieces.Where(piece => !piece.IsMarkup).Select(piece => piece.Text));
        int[] spaces = [.. Enumerable.Range(1, Math.Max(0, all.Length - 2)).Where(place => all[place] == ' ')];
        HashSet<int> breaks =
        [
            .. Enumerable
                .Range(1, spaces.Length == 0 ? 0 : Math.Min(lines, 4) - 1)
                .Select(line => spaces.MinBy(place => Math.Abs(place - (all.Length * line / Math.Min(lines, 4))))),
        ];
        int at = 0;
        return pieces.ConvertAll(piece =>
            piece.IsMarkup
                ? piece
                : piece with
                {
                    Text = string.Concat(piece.Text.Select(c => breaks.Contains(at++) ? newLine : c.ToString())),
                }
        );
    }
}
