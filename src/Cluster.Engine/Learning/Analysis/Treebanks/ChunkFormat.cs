using Cluster.Engine.Text;

namespace Cluster.Engine.Learning.Analysis.Treebanks;

/// <summary>CoNLL-2000: a word, its Penn tag and its chunk on each line.</summary>
internal static class ChunkFormat
{
    public static bool IsPoundSign(string line) => Words.Split(line) is ["#", _, var chunk] && IsChunk(chunk);

    public static bool IsChunk(ReadOnlySpan<char> label) => label is Word.Outside or ['B' or 'I', '-', _, ..];

    /// <summary>Makes an I- that continues nothing a B-, as the older IOB1 convention means it.</summary>
    public static string Continue(string? previous, string label) =>
        label[0] == 'I' && !(previous is not null && previous.AsSpan(1).SequenceEqual(label.AsSpan(1)))
            ? "B" + label[1..]
            : label;

    public static GoldSentence Parse(TreebankReader reader)
    {
        var words = new Word[reader.Lines.Count];
        for (int i = 0; i < words.Length; i++)
        {
            (string line, long number) = reader.Lines[i];
            string[] columns = Words.Split(line);
            if (columns is not [var form, var tag, var chunk])
            {
                throw reader.Mistake(
                    number,
                    $"expected 3 columns (word, tag and chunk) but found {columns.Length}. A treebank is CoNLL-2000, or CoNLL-U with 10 columns between tabs."
                );
            }

            if (!IsChunk(chunk))
            {
                throw reader.Mistake(
                    number,
                    $"'{chunk}' is not a chunk label. Write O, or B- or I- and a type, as in B-NP."
                );
            }

            (form, chunk) = (reader.Share(form), reader.Share(Continue(i > 0 ? words[i - 1].Chunk : null, chunk)));
            words[i] = new Word(
                form,
                i,
                i + 1,
                form,
                PennTags.Universal(tag, form, chunk),
                reader.Share(tag),
                Word.None,
                -1,
                Word.None,
                chunk
            );
        }

        return new GoldSentence(words, [], HasChunks: true);
    }
}
