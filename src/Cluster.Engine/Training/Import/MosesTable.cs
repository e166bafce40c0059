using System.Globalization;
using Cluster.Engine.Models;
using Cluster.Engine.Models.Lexicons;
using Cluster.Engine.Primitives;
using Cluster.Engine.Text;
using Cluster.Engine.Work;

namespace Cluster.Engine.Training.Import;

/// <summary>
/// Steps through a Moses phrase table or reordering table in text form, whose lines are
/// <c>source ||| target ||| scores ||| links ||| …</c>. The links are optional, and any further fields are ignored.
/// It adds the words that it meets to the two vocabularies.
/// </summary>
internal sealed class MosesTable(
    string path,
    string? encoding,
    VocabularyBuilder sourceWords,
    VocabularyBuilder targetWords,
    WorkContext work
) : IDisposable
{
    // Moses's floor for the natural log of a probability.
    private const float LowestScore = -100;
    private const int LinesPerReport = 4096;

    private const int SourceField = 0;
    private const int TargetField = 1;
    private const int ScoresField = 2;
    private const int LinksField = 3;
    private const int RestOfLine = 4;

    private readonly LineReader _lines = LineReader.Open(path, encoding, work.Note);
    private readonly Range[] _fields = new Range[RestOfLine + 1];
    private readonly int[] _source = new int[PhraseRecord.MaxLength];
    private readonly int[] _target = new int[PhraseRecord.MaxLength];
    private string _line = "";
    private int _fieldCount;
    private int _sourceLength;
    private int _targetLength;

    /// <summary>The current line's source words.</summary>
    public ReadOnlySpan<int> Source => _source.AsSpan(0, _sourceLength);

    /// <summary>The current line's target words.</summary>
    public ReadOnlySpan<int> Target => _target.AsSpan(0, _targetLength);

    /// <summary>
    /// A hash of the current source and target together, by which the lines of two tables are matched.
    /// </summary>
    public ulong PairHash => PhraseHash.Of(Source) ^ SeededRandom.Mix(PhraseHash.Of(Target));

    /// <summary>Moves to the next line that is not blank, and returns false if there is none.</summary>
    public bool MoveNext()
    {
        if (ReadFilledLine() is not { } line)
        {
            return false;
        }

        if (_lines.LineNumber % LinesPerReport == 0)
        {
            work.Progress(new WorkProgress($"Reading {Path.GetFileName(path)}", _lines.LineNumber, 0, "lines"));
        }

        _line = line;
        _fieldCount = line.AsSpan().Split(_fields, "|||");
        if (_fieldCount <= ScoresField)
        {
            throw Error("expected 'source ||| target ||| scores'.");
        }

        _sourceLength = ReadWords(SourceField, sourceWords, _source);
        _targetLength = ReadWords(TargetField, targetWords, _target);
        return true;
    }

    /// <summary>Fills in the natural logs of the line's scores, of which it must have exactly that many.</summary>
    public void ReadScores(Span<float> scores)
    {
        Fields numbers = ItemsOf(ScoresField);
        foreach (ref float score in scores)
        {
            ReadOnlySpan<char> number = numbers.Next();
            if (number.IsEmpty)
            {
                throw WrongScoreCount(scores.Length);
            }

            if (!Fields.TryParse(number, out float probability) || probability < 0)
            {
                throw Error($"'{number}' is not a probability.");
            }

            score = Math.Max(LowestScore, (float)Math.Log(probability));
        }

        if (!numbers.Next().IsEmpty)
        {
            throw WrongScoreCount(scores.Length);
        }
    }

    /// <summary>Replaces a list's content by the line's links, in order of source and target.</summary>
    public void ReadLinks(List<WordLink> links)
    {
        links.Clear();
        if (_fieldCount <= LinksField)
        {
            return;
        }

        Fields items = ItemsOf(LinksField);
        for (ReadOnlySpan<char> item = items.Next(); !item.IsEmpty; item = items.Next())
        {
            links.Add(ParseLink(item));
        }

        links.Sort();
    }

    /// <summary>An error at the current line.</summary>
    public MtcException Error(string problem, string remedy = "Mend the table.") =>
        MtcException.At(_lines.Name, _lines.LineNumber, $"{problem} {remedy}");

    public void Dispose() => _lines.Dispose();

    private static bool TryParsePosition(ReadOnlySpan<char> digits, int phraseLength, out int position) =>
        int.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out position) && position < phraseLength;

    private string? ReadFilledLine()
    {
        while (_lines.ReadLine() is { } line)
        {
            if (!string.IsNullOrWhiteSpace(line))
            {
                return line;
            }
        }

        return null;
    }

    /// <summary>The items, separated by spaces, of one of the current line's fields.</summary>
    private Fields ItemsOf(int field) => new(_line.AsSpan(_fields[field]));

    private MtcException WrongScoreCount(int expected) => Error($"expected {expected} scores.");

    /// <summary>Reads a link such as <c>0-2</c>, which has a source position and a target position.</summary>
    private WordLink ParseLink(ReadOnlySpan<char> text)
    {
        int dash = text.IndexOf('-');
        if (
            dash > 0
            && TryParsePosition(text[..dash], _sourceLength, out int source)
            && TryParsePosition(text[(dash + 1)..], _targetLength, out int target)
        )
        {
            return new WordLink(source, target);
        }

        throw Error($"'{text}' is not a link between words of this pair.");
    }

    /// <summary>Puts the ids of a field's words into a buffer, and returns their number.</summary>
    private int ReadWords(int field, VocabularyBuilder vocabulary, int[] ids)
    {
        int length = 0;
        Fields words = ItemsOf(field);
        for (ReadOnlySpan<char> word = words.Next(); !word.IsEmpty; word = words.Next())
        {
            if (length == ids.Length)
            {
                throw Error($"a phrase has more than {ids.Length} words.");
            }

            ids[length] = vocabulary.Add(word);
            length++;
        }

        return length > 0 ? length : throw Error("a phrase is empty.");
    }
}
