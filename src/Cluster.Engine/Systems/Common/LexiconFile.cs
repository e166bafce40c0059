using Cluster.Engine.Models.Lexicons;
using Cluster.Engine.Primitives;
using Cluster.Engine.Text;

namespace Cluster.Engine.Systems.Common;

/// <summary>A line of a user's lexicon. With no target, it says that the source may go untranslated.</summary>
internal sealed record LexiconLine(string Source, string Target, string? Tag, float? Probability);

/// <summary>Reads a user's lexicon: <c>source⇥target</c>, then optionally the target's tag and a probability.</summary>
internal static class LexiconFile
{
    private const string HowToWrite =
        "Write source, a tab and target, then optionally a tab and a tag, and a tab and a probability.";

    public static List<LexiconLine> Read(
        string path,
        string? encoding,
        TextSide source,
        TextSide target,
        Action<string> note
    )
    {
        List<LexiconLine> entries = [];
        foreach (EntryLine line in EntryLine.Read(path, encoding, note))
        {
            string[] fields = Array.ConvertAll(line.Cells(), cell => cell.Trim());
            if (fields.Length < 2)
            {
                throw line.Error($"There is no tab. {HowToWrite}");
            }

            string[] sourceTokens = source.Tokenize(fields[0]);
            string[] targetTokens = target.Tokenize(fields[1]);
            CheckLengths(line, sourceTokens.Length, targetTokens.Length);
            if (sourceTokens.Contains(Placeholder.Token) || targetTokens.Contains(Placeholder.Token))
            {
                note(line.Warning("The entry is left out, because it has a placeholder, and those are always copied."));
                continue;
            }

            entries.Add(ReadEntry(line, fields));
        }

        if (!entries.Exists(entry => target.Tokenize(entry.Target).Length > 0))
        {
            throw new MtcException($"{path} has no entry with a translation. {HowToWrite}");
        }

        return entries;
    }

    private static void CheckLengths(EntryLine line, int sourceLength, int targetLength)
    {
        if (sourceLength == 0)
        {
            throw line.Error($"There is no source. {HowToWrite}");
        }

        if (Math.Max(sourceLength, targetLength) > PhraseRecord.MaxLength)
        {
            throw line.Error($"A side has more than {PhraseRecord.MaxLength} tokens. Split it into shorter entries.");
        }
    }

    private static LexiconLine ReadEntry(EntryLine line, string[] fields)
    {
        // Spaces may stand for the tabs after the target.
        string[] extras = [.. fields.Skip(2).SelectMany(field => Words.Split(field))];
        var entry = new LexiconLine(fields[0], fields[1], Tag: null, Probability: null);
        return extras switch
        {
            [] => entry,
            [var tag] when !TryParseNumber(tag, out _) => entry with { Tag = tag },
            [var probability] => entry with { Probability = ReadProbability(line, probability) },
            [var tag, var probability] => entry with { Tag = tag, Probability = ReadProbability(line, probability) },
            _ => throw line.Error($"There are too many fields. {HowToWrite}"),
        };
    }

    private static float ReadProbability(EntryLine line, string text)
    {
        if (TryParseNumber(text, out float value) && value is > 0 and <= 1)
        {
            return value;
        }

        throw line.Error($"'{text}' is not a probability. Give a number above 0 and at most 1, after the tag.");
    }

    // A probability has no thousands, so a comma can only be the decimal mark.
    private static bool TryParseNumber(string text, out float value) =>
        Fields.TryParse(text.Replace(',', '.'), out value);
}
