using System.Globalization;
using Cluster.Engine.Models;
using Cluster.Engine.Models.Lexicons;
using Cluster.Engine.Primitives;
using Cluster.Engine.Text;
using Cluster.Engine.Work;

namespace Cluster.Engine.Training.Import;

/// <summary>Steps through a Moses text table, whose lines are <c>source ||| target ||| scores ||| links ||| …</c>.</summary>
internal sealed class MosesTable(
    string path,
    string? encoding,
    VocabularyBuilder sourceWords,
    VocabularyBuilder targetWords,
    WorkContext work
) : IDisposable
{
    // Moses's floor for the log of a probability.
    private const float Floor = -100;

    private readonly LineReader _lines = LineReader.Open(path, encoding, work.Note);
    private readonly Range[] _fields = new Range[5];
    private readonly int[] _source = new int[PhraseRecord.MaxLength];
    private readonly int[] _target = new int[PhraseRecord.MaxLength];
    private string _line = "";
    private int _fieldCount;
    private int _sourceLength;
    private int _targetLength;

    public ReadOnlySpan<int> Source => _source.AsSpan(0, _sourceLength);

    public ReadOnlySpan<int> Target => _target.AsSpan(0, _targetLength);

    /// <summary>A hash of the current source and target together.</summary>
    public ulong PairHash => PhraseHash.Of(Source) ^ SeededRandom.Mix(PhraseHash.Of(Target));

    public bool Next()
    {
        do
        {
            if (_lines.ReadLine() is not { } line)
            {
                return false;
            }

            _line = line;
        } while (string.IsNullOrWhiteSpace(_line));

        if (_lines.LineNumber % 4096 == 0)
        {
            work.Progress(new WorkProgress($"Reading {Path.GetFileName(path)}", _lines.LineNumber, 0, "lines"));
        }

        _fieldCount = _line.AsSpan().Split(_fields, "|||");
        if (_fieldCount < 3)
        {
            throw Error("expected 'source ||| target ||| scores'.");
        }

        _sourceLength = ReadWords(0, sourceWords, _source);
        _targetLength = ReadWords(1, targetWords, _target);
        return true;
    }

    /// <summary>Fills in the natural logs of the line's scores.</summary>
    public void ReadScores(Span<float> scores)
    {
        var fields = new Fields(_line.AsSpan(_fields[2]));
        foreach (ref float score in scores)
        {
            ReadOnlySpan<char> field = fields.Next();
            score =
                Fields.TryParse(field, out float value) && value >= 0
                    ? Math.Max(Floor, (float)Math.Log(value))
                    : throw Error(
                        field.IsEmpty ? $"expected {scores.Length} scores." : $"'{field}' is not a probability."
                    );
        }

        if (!fields.Next().IsEmpty)
        {
            throw Error($"expected {scores.Length} scores.");
        }
    }

    public void ReadLinks(List<WordLink> links)
    {
        links.Clear();
        var fields = new Fields(_fieldCount > 3 ? _line.AsSpan(_fields[3]) : []);
        for (ReadOnlySpan<char> field; !(field = fields.Next()).IsEmpty; )
        {
            int dash = field.IndexOf('-');
            links.Add(
                dash > 0
                && Index(field[..dash], _sourceLength) is int source
                && Index(field[(dash + 1)..], _targetLength) is int target
                    ? new WordLink(source, target)
                    : throw Error($"'{field}' is not a link between words of this pair.")
            );
        }

        links.Sort();
    }

    public MtcException Error(string problem, string remedy = "Mend the table.") =>
        MtcException.At(_lines.Name, _lines.LineNumber, $"{problem} {remedy}");

    public void Dispose() => _lines.Dispose();

    private static int? Index(ReadOnlySpan<char> digits, int limit) =>
        int.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out int index) && index < limit
            ? index
            : null;

    private int ReadWords(int field, VocabularyBuilder vocabulary, int[] words)
    {
        int length = 0;
        var fields = new Fields(_line.AsSpan(_fields[field]));
        for (ReadOnlySpan<char> word; !(word = fields.Next()).IsEmpty; length++)
        {
            words[length < words.Length ? length : throw Error($"a phrase has more than {words.Length} words.")] =
                vocabulary.Add(word);
        }

        return length > 0 ? length : throw Error("a phrase is empty.");
    }
}
