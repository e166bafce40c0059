using Cluster.Engine.Text;

namespace Cluster.Engine.Learning.Analysis.Treebanks;

/// <summary>
/// Reads a sentence in the format of the CoNLL-2000 chunking task. Each line has a word, its Penn tag and its chunk
/// label, as in <c>dogs NNS B-NP</c>. There are no lemmas, features or trees.
/// </summary>
internal static class Conll2000Parser
{
    /// <summary>Whether a line is that of the word <c>#</c>, which would otherwise be taken for a comment.</summary>
    public static bool IsPoundSign(string line) =>
        Words.Split(line) is ["#", _, string chunk] && ChunkLabels.IsValid(chunk);

    public static GoldSentence Parse(IReadOnlyList<TreebankLine> lines, StringPool strings)
    {
        var words = new Word[lines.Count];
        for (int position = 0; position < words.Length; position++)
        {
            Word? previous = position > 0 ? words[position - 1] : null;
            words[position] = ParseWord(lines[position], position, previous, strings);
        }

        return new GoldSentence(words, SurfaceTokens: [], HasChunks: true);
    }

    private static Word ParseWord(TreebankLine line, int position, Word? previous, StringPool strings)
    {
        string[] columns = Words.Split(line.Text);
        if (columns is not [string writtenForm, string pennTag, string writtenChunk])
        {
            throw line.Error(
                $"expected 3 columns (word, tag and chunk) but found {columns.Length}. "
                    + "A treebank is CoNLL-2000, or CoNLL-U with 10 columns between tabs."
            );
        }

        line.CheckChunkLabel(writtenChunk);
        string form = strings.Intern(writtenForm);
        string chunk = strings.Intern(ChunkLabels.Repair(writtenChunk, previous));
        return new Word(
            form,
            Start: position,
            End: position + 1,
            Lemma: form,
            Tag: PennTags.ToUniversal(pennTag, form, chunk),
            FineTag: strings.Intern(pennTag),
            Features: Word.None,
            Head: Word.NoHead,
            Relation: Word.None,
            chunk
        );
    }
}
