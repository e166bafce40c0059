using System.IO.Hashing;
using System.Runtime.InteropServices;
using Cluster.Engine.Text;
using Cluster.Engine.Work;

namespace Cluster.Engine.Learning.Analysis.Treebanks;

/// <summary>
/// Reads one file of a treebank. It tells the format from the first line that is no comment, cuts the file into
/// sentences at its empty lines, and has <see cref="ConlluParser"/> or <see cref="Conll2000Parser"/> read each. Then it
/// brings old labels up to date, and derives chunks from the trees that came without them.
/// </summary>
internal sealed class TreebankReader
{
    private readonly StringPool _strings = new();
    private readonly XxHash128 _hash = new();
    private readonly List<GoldSentence> _sentences = [];

    // The lines of the sentence that is being read.
    private readonly List<TreebankLine> _lines = [];

    // Null until the first word has been read.
    private bool? _isConll2000;

    private TreebankReader() { }

    /// <summary>A newline in UTF-16, in which the lines are hashed.</summary>
    private static ReadOnlySpan<byte> HashedLineEnd => "\n\0"u8;

    public static TreebankFile Read(string path, string? encoding, WorkContext work)
    {
        using LineReader file = LineReader.Open(path, encoding, work.Note);
        return new TreebankReader().Read(file, work.Cancellation);
    }

    private TreebankFile Read(LineReader file, CancellationToken cancellation)
    {
        while (file.ReadLine()?.Trim() is { } line)
        {
            if (line.Length == 0)
            {
                cancellation.ThrowIfCancellationRequested();
                EndSentence();
            }
            else if (!IsComment(line))
            {
                AddLine(new TreebankLine(line, file.Name, file.LineNumber));
            }
        }

        EndSentence();
        if (_isConll2000 is not bool isConll2000)
        {
            throw new MtcException($"{file.Name} has no sentences. Give a treebank in CoNLL-U or CoNLL-2000 format.");
        }

        CompleteTrees();
        return new TreebankFile([.. _sentences], isConll2000, _hash.GetCurrentHash());
    }

    /// <summary>A comment starts with <c>#</c>, but in CoNLL-2000 that is also a word.</summary>
    private bool IsComment(string line)
    {
        if (line[0] != '#')
        {
            return false;
        }

        bool isKnownToBeConllu = _isConll2000 == false;
        return isKnownToBeConllu || !Conll2000Parser.IsPoundSign(line);
    }

    private void AddLine(TreebankLine line)
    {
        _isConll2000 ??= !ConlluParser.Resembles(line.Text);
        _lines.Add(line);
        _hash.Append(MemoryMarshal.AsBytes(line.Text.AsSpan()));
        _hash.Append(HashedLineEnd);
    }

    private void EndSentence()
    {
        if (_lines.Count == 0)
        {
            return;
        }

        GoldSentence sentence =
            _isConll2000 == true ? Conll2000Parser.Parse(_lines, _strings) : ConlluParser.Parse(_lines, _strings);
        _sentences.Add(sentence);
        _lines.Clear();
        _hash.Append(HashedLineEnd);
    }

    private void CompleteTrees()
    {
        bool isVersion1 = UdVersion1.IsUsedBy(_sentences.SelectMany(sentence => sentence.Words));
        foreach (GoldSentence sentence in _sentences.Where(sentence => sentence.HasTree))
        {
            if (isVersion1)
            {
                UdVersion1.Upgrade(sentence.Words);
            }

            if (!sentence.HasChunks)
            {
                TreeChunks.Derive(sentence.Words);
            }
        }
    }
}
