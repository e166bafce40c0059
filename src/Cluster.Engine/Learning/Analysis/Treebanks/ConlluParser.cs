using System.Globalization;
using Cluster.Engine.Text;

namespace Cluster.Engine.Learning.Analysis.Treebanks;

/// <summary>
/// Reads and checks a sentence in CoNLL-U, the format of Universal Dependencies. Each line is a
/// <see cref="ConlluRow"/>, and its id says what kind. A word has a number, counted from 1. A contraction has a range
/// such as <c>2-3</c>, and comes before the words that it stands for. An empty node has an id such as <c>7.1</c>, and
/// is skipped, because it belongs only to the enhanced graph.
/// </summary>
internal sealed class ConlluParser
{
    private const int NotANumber = -1;

    /// <summary>A line with this many fields is taken for CoNLL-U, so that a broken one is reported as such.</summary>
    private const int MinFieldsToResemble = 5;

    private readonly StringPool _strings;
    private readonly List<Word> _words = [];
    private readonly List<TreebankLine> _linesOfWords = [];
    private readonly List<SurfaceToken> _surfaceTokens = [];
    private TreebankLine? _lineOfLastSurfaceToken;
    private bool _allWordsHaveChunks = true;

    private ConlluParser(StringPool strings) => _strings = strings;

    private int NextId => _words.Count + 1;

    /// <summary>Whether a contraction has announced words that have not come yet.</summary>
    private bool IsInsideContraction => _surfaceTokens.Count > 0 && _surfaceTokens[^1].EndWord > _words.Count;

    /// <summary>Whether the first line of a file is meant to be CoNLL-U, and not CoNLL-2000.</summary>
    public static bool Resembles(string line) =>
        char.IsAsciiDigit(line[0]) && Words.Split(line).Length >= MinFieldsToResemble;

    public static GoldSentence Parse(IReadOnlyList<TreebankLine> lines, StringPool strings)
    {
        var parser = new ConlluParser(strings);
        Span<Range> columns = stackalloc Range[ConlluRow.ColumnCount];
        foreach (TreebankLine line in lines)
        {
            parser.ReadRow(new ConlluRow(line, columns), line);
        }

        return parser.Finish(lines[0]);
    }

    private static int ParseNumber(ReadOnlySpan<char> text) =>
        int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out int number) ? number : NotANumber;

    private static bool IsEmptyNode(ReadOnlySpan<char> id)
    {
        int dot = id.IndexOf('.');
        return dot > 0 && ParseNumber(id[..dot]) != NotANumber && ParseNumber(id[(dot + 1)..]) != NotANumber;
    }

    private void ReadRow(ConlluRow row, TreebankLine line)
    {
        if (IsEmptyNode(row.Id))
        {
            return;
        }

        if (row.Id.Contains('-'))
        {
            ReadContraction(row, line);
        }
        else
        {
            ReadWord(row, line);
        }
    }

    private void ReadContraction(ConlluRow row, TreebankLine line)
    {
        int dash = row.Id.IndexOf('-');
        int firstId = ParseNumber(row.Id[..dash]);
        int lastId = ParseNumber(row.Id[(dash + 1)..]);
        if (firstId != NextId || lastId <= firstId || IsInsideContraction)
        {
            throw WrongId(row, line);
        }

        AddSurfaceToken(row, line, lastId);
    }

    private void ReadWord(ConlluRow row, TreebankLine line)
    {
        if (ParseNumber(row.Id) != NextId)
        {
            throw WrongId(row, line);
        }

        CheckColumns(row, line);
        if (!IsInsideContraction)
        {
            AddSurfaceToken(row, line, lastId: NextId);
        }

        string form = _strings.Intern(row.Form);
        string chunk = row.Chunk.IsEmpty ? Word.Outside : _strings.Intern(row.Chunk);
        int headId = ParseNumber(row.Head);
        var word = new Word(
            form,
            Start: _words.Count,
            End: _words.Count + 1,
            Lemma: row.Lemma is Word.None ? form : _strings.Intern(row.Lemma),
            Tag: _strings.Intern(row.Tag),
            FineTag: _strings.Intern(row.FineTag),
            Features: _strings.Intern(row.Features),
            Head: headId > 0 ? headId - 1 : Word.NoHead,
            Relation: row.Head is "0" ? Word.Root : _strings.Intern(row.Relation),
            Chunk: ChunkLabels.Repair(chunk, _words.LastOrDefault())
        );
        _words.Add(word);
        _linesOfWords.Add(line);
        _allWordsHaveChunks &= !row.Chunk.IsEmpty;
    }

    private void AddSurfaceToken(ConlluRow row, TreebankLine line, int lastId)
    {
        string text = _strings.Intern(row.Form);
        _surfaceTokens.Add(new SurfaceToken(text, FirstWord: _words.Count, EndWord: lastId, row.SpaceAfter));
        _lineOfLastSurfaceToken = line;
    }

    private MtcException WrongId(ConlluRow row, TreebankLine line) =>
        line.Error(
            $"the id is '{row.Id}' where word {NextId} should come. "
                + "Number the words from 1, and put an empty line between sentences."
        );

    private void CheckColumns(ConlluRow row, TreebankLine line)
    {
        if (row.Tag is Word.None)
        {
            throw line.Error("the word has no universal tag in column 4. Give one, such as NOUN, or X if none fits.");
        }

        if (row.Features is not Word.None && !row.Features.Contains(FeatureBundle.ValueMark))
        {
            throw line.Error(
                $"'{row.Features}' in column 6 is not a list of features. Write them as in Case=Dat|Number=Plur, or _."
            );
        }

        CheckHead(row, line);
        if (!row.Chunk.IsEmpty)
        {
            line.CheckChunkLabel(row.Chunk);
        }
    }

    private void CheckHead(ConlluRow row, TreebankLine line)
    {
        bool hasHead = row.Head is not Word.None;
        if (hasHead && ParseNumber(row.Head) == NotANumber)
        {
            throw line.Error(
                $"the head '{row.Head}' in column 7 is not a number. Give the id of a word, or 0 for the root."
            );
        }

        bool hasRelation = row.Relation is not Word.None;
        if (hasHead != hasRelation)
        {
            throw line.Error(
                "the word has only one of a head and a relation. Give both in columns 7 and 8, or _ for both."
            );
        }

        bool firstWordHasHead = _words.Count == 0 ? hasHead : _words[0].Relation != Word.None;
        if (hasHead != firstWordHasHead)
        {
            throw line.Error(
                "some words of this sentence have a head and some have none. Give a head to all or to none."
            );
        }
    }

    private GoldSentence Finish(TreebankLine firstLine)
    {
        if (_words.Count == 0 || IsInsideContraction)
        {
            TreebankLine line = _lineOfLastSurfaceToken ?? firstLine;
            throw line.Error(
                "the sentence ends before the words that this line announces. Add them, or remove the line."
            );
        }

        var sentence = new GoldSentence([.. _words], [.. _surfaceTokens], _allWordsHaveChunks);
        if (sentence.HasTree)
        {
            TreeChecker.Check(sentence.Words, _linesOfWords);
        }

        return sentence;
    }
}
