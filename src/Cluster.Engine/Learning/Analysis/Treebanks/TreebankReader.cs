using System.IO.Hashing;
using System.Runtime.InteropServices;
using Cluster.Engine.Text;
using Cluster.Engine.Work;

namespace Cluster.Engine.Learning.Analysis.Treebanks;

/// <summary>Cuts a file into sentences at its empty lines, and tells its format from the first word.</summary>
internal sealed class TreebankReader
{
    private readonly string _name;
    private readonly HashSet<string>.AlternateLookup<ReadOnlySpan<char>> _strings = new HashSet<string>(
        StringComparer.Ordinal
    ).GetAlternateLookup<ReadOnlySpan<char>>();

    private TreebankReader(string name) => _name = name;

    /// <summary>The lines of the sentence being read.</summary>
    public List<(string Text, long Number)> Lines { get; } = [];

    public static TreebankFile Read(string path, string? encoding, WorkContext work)
    {
        using LineReader lines = LineReader.Open(path, encoding, work.Note);
        var reader = new TreebankReader(lines.Name);
        var hash = new XxHash128();
        List<GoldSentence> sentences = [];
        bool? isChunkFile = null;
        for (bool more = true; more; )
        {
            string? line = lines.ReadLine()?.Trim();
            more = line is not null;
            if (line is { Length: > 0 })
            {
                // The pound sign is a word in CoNLL-2000.
                if (line[0] != '#' || (isChunkFile != false && ChunkFormat.IsPoundSign(line)))
                {
                    isChunkFile ??= !ConlluFormat.Resembles(line);
                    reader.Lines.Add((line, lines.LineNumber));
                    hash.Append(MemoryMarshal.AsBytes(line.AsSpan()));
                    hash.Append("\n\0"u8);
                }
            }
            else if (reader.Lines.Count > 0)
            {
                work.Cancellation.ThrowIfCancellationRequested();
                sentences.Add(isChunkFile == true ? ChunkFormat.Parse(reader) : ConlluFormat.Parse(reader));
                reader.Lines.Clear();
                hash.Append("\n\0"u8);
            }
        }

        bool old = OldLabels.AreIn(sentences.SelectMany(sentence => sentence.Words));
        foreach (GoldSentence sentence in sentences.Where(sentence => sentence.HasTree))
        {
            if (old)
            {
                OldLabels.Upgrade(sentence.Words);
            }

            if (!sentence.HasChunks)
            {
                TreeChunks.Derive(sentence.Words);
            }
        }

        return isChunkFile is { } chunked
            ? new TreebankFile([.. sentences], chunked, hash.GetCurrentHash())
            : throw new MtcException(
                $"{lines.Name} has no sentences. Give a treebank in CoNLL-U or CoNLL-2000 format."
            );
    }

    /// <summary>One string for equal text, because a treebank says little but says it often.</summary>
    public string Share(ReadOnlySpan<char> text)
    {
        if (!_strings.TryGetValue(text, out string? shared))
        {
            _strings.Set.Add(shared = text.ToString());
        }

        return shared;
    }

    public MtcException Mistake(long line, string problem) => MtcException.At(_name, line, problem);
}
