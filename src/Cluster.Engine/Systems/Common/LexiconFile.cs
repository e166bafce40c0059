using Cluster.Engine.Models.Lexicons;
using Cluster.Engine.Primitives;
using Cluster.Engine.Text;

namespace Cluster.Engine.Systems.Common;

/// <summary>A line of a user's lexicon. With no target, it says that the source may go untranslated.</summary>
internal sealed record LexiconLine(string Source, string Target, string? Tag, float? Probability);

/// <summary>Reads a user's lexicon: <c>source⇥target</c>, then optionally the target's tag and a probability.</summary>
internal static class LexiconFile
{
    private const string Form =
        "Write source, a tab and target, then optionally a tab and a tag, and a tab and a probability.";

    public static List<LexiconLine> Read(
        string path,
        string? encoding,
        TextSide source,
        TextSide target,
        Action<string> note
    )
    {
        var lines = new List<LexiconLine>();
        foreach (EntryLine line in EntryLine.Read(path, encoding, note))
        {
            string[] fields = Array.ConvertAll(line.Cells(), cell => cell.Trim());
            if (fields.Length < 2 || source.Tokenize(fields[0]).Length == 0)
            {
                throw line.Error($"There is no {(fields.Length < 2 ? "tab" : "source")}. {Form}");
            }

            if (Math.Max(source.Tokenize(fields[0]).Length, target.Tokenize(fields[1]).Length) > PhraseRecord.MaxLength)
            {
                throw line.Error(
                    $"A side has more than {PhraseRecord.MaxLength} tokens. Split it into shorter entries."
                );
            }

            if (source.Tokenize(fields[0]).Concat(target.Tokenize(fields[1])).Contains(Placeholder.Token))
            {
                note(line.Warning("The entry is left out, because it has a placeholder, and those are always copied."));
                continue;
            }

            (string? tag, float? probability) = ReadRest(
                [.. fields.Skip(2).SelectMany(field => Words.Split(field))],
                line
            );
            lines.Add(new LexiconLine(fields[0], fields[1], tag, probability));
        }

        return lines.Exists(entry => target.Tokenize(entry.Target).Length > 0)
            ? lines
            : throw new MtcException($"{path} has no entry with a translation. {Form}");
    }

    private static (string? Tag, float? Probability) ReadRest(string[] rest, EntryLine line)
    {
        string? tag = rest is [var first, ..] && (rest.Length > 1 || !Number(first, out _)) ? first : null;
        return rest[(tag is null ? 0 : 1)..] switch
        {
            [] => (tag, null),
            [var text] => Number(text, out float value) && value is > 0 and <= 1
                ? (tag, value)
                : throw line.Error(
                    $"'{text}' is not a probability. Give a number above 0 and at most 1, after the tag."
                ),
            _ => throw line.Error($"There are too many fields. {Form}"),
        };

        // A probability has no thousands, so a comma can only be the decimal mark.
        static bool Number(string text, out float value) => Fields.TryParse(text.Replace(',', '.'), out value);
    }
}
