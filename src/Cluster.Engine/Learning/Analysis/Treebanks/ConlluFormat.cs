using System.Globalization;
using Cluster.Engine.Text;

namespace Cluster.Engine.Learning.Analysis.Treebanks;

/// <summary>CoNLL-U: ten columns for each word, and a line with a range of ids before the words of a contraction.</summary>
internal static class ConlluFormat
{
    private const int Columns = 10;

    public static bool Resembles(string line) => char.IsAsciiDigit(line[0]) && Words.Split(line).Length > 4;

    public static GoldSentence Parse(TreebankReader reader)
    {
        List<Word> words = [];
        List<long> numbers = [];
        List<Surface> surfaces = [];
        long rangeLine = 0;
        bool chunked = true;
        Span<Range> columns = stackalloc Range[Columns];
        foreach ((string text, long number) in reader.Lines)
        {
            ReadOnlySpan<char> line = text;
            if (line.Count('\t') != Columns - 1)
            {
                throw reader.Mistake(
                    number,
                    $"expected {Columns} columns between tabs but found {line.Count('\t') + 1}. Write _ in an empty column."
                );
            }

            line.Split(columns, '\t', StringSplitOptions.TrimEntries);
            for (int column = 0; column < Columns; column++)
            {
                if (line[columns[column]].IsEmpty)
                {
                    throw reader.Mistake(number, $"column {column + 1} is empty. Write _ in an empty column.");
                }
            }

            ReadOnlySpan<char> id = line[columns[0]],
                notes = line[columns[9]];
            int mark = id.IndexOfAny('-', '.'),
                next = words.Count + 1;
            if (mark > 0 && id[mark] == '.' && Number(id[..mark]) >= 0 && Number(id[(mark + 1)..]) >= 0)
            {
                // An empty node belongs to the enhanced graph alone.
                continue;
            }

            bool covered = surfaces.Count > 0 && surfaces[^1].End >= next;
            int last = mark < 0 ? next : Number(id[(mark + 1)..]);
            if (Number(mark < 0 ? id : id[..mark]) != next || (mark >= 0 && (last <= next || covered)))
            {
                throw reader.Mistake(
                    number,
                    $"the id is '{id}' where word {next} should come. Number the words from 1, and put an empty line between sentences."
                );
            }

            string form = reader.Share(line[columns[1]]);
            if (!covered)
            {
                surfaces.Add(new Surface(form, next - 1, last, Note(notes, "SpaceAfter=") is not "No"));
                rangeLine = number;
            }

            if (mark >= 0)
            {
                continue;
            }

            ReadOnlySpan<char> lemma = line[columns[2]],
                head = line[columns[6]],
                chunk = Note(notes, "Chunk=");
            (string tag, string fineTag, string features) = (
                reader.Share(line[columns[3]]),
                reader.Share(line[columns[4]]),
                reader.Share(line[columns[5]])
            );
            string relation = reader.Share(line[columns[7]]);
            string? problem =
                tag == Word.None
                    ? "the word has no universal tag in column 4. Give one, such as NOUN, or X if none fits."
                : features != Word.None && !features.Contains('=')
                    ? $"'{features}' in column 6 is not a list of features. Write them as in Case=Dat|Number=Plur, or _."
                : head is not Word.None && Number(head) < 0
                    ? $"the head '{head}' in column 7 is not a number. Give the id of a word, or 0 for the root."
                : head is Word.None != (relation == Word.None)
                    ? "the word has only one of a head and a relation. Give both in columns 7 and 8, or _ for both."
                : words.Count > 0 && head is Word.None != (words[0].Relation == Word.None)
                    ? "some words of this sentence have a head and some have none. Give a head to all or to none."
                : !chunk.IsEmpty && !ChunkFormat.IsChunk(chunk)
                    ? $"'{chunk}' is not a chunk label. Write O, or B- or I- and a type, as in B-NP."
                : null;
            if (problem is not null)
            {
                throw reader.Mistake(number, problem);
            }

            chunked &= !chunk.IsEmpty;
            words.Add(
                new Word(
                    form,
                    next - 1,
                    next,
                    lemma is Word.None ? form : reader.Share(lemma),
                    tag,
                    fineTag,
                    features,
                    Math.Max(0, Number(head)) - 1,
                    head is "0" ? Word.Root : relation,
                    chunk.IsEmpty
                        ? Word.Outside
                        : ChunkFormat.Continue(words.LastOrDefault()?.Chunk, reader.Share(chunk))
                )
            );
            numbers.Add(number);
        }

        if (words.Count == 0 || surfaces[^1].End > words.Count)
        {
            throw reader.Mistake(
                Math.Max(rangeLine, reader.Lines[0].Number),
                "the sentence ends before the words that this line announces. Add them, or remove the line."
            );
        }

        var sentence = new GoldSentence([.. words], [.. surfaces], chunked);
        if (sentence.HasTree)
        {
            CheckTree(sentence.Words, (word, problem) => reader.Mistake(numbers[word], problem));
        }

        return sentence;
    }

    private static int Number(ReadOnlySpan<char> text) =>
        int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out int number) ? number : -1;

    private static ReadOnlySpan<char> Note(ReadOnlySpan<char> notes, string name)
    {
        foreach (Range note in notes.Split('|'))
        {
            if (notes[note].StartsWith(name))
            {
                return notes[note][name.Length..];
            }
        }

        return [];
    }

    private static void CheckTree(Word[] words, Func<int, string, MtcException> mistake)
    {
        int root = Array.FindIndex(words, word => word.Head < 0);
        for (int i = 0; i < words.Length; i++)
        {
            if (words[i].Head >= words.Length)
            {
                throw mistake(
                    i,
                    $"the head is {words[i].Head + 1}, but the sentence ends at word {words.Length}. Give the id of a word, or 0 for the root."
                );
            }

            if (words[i].Head < 0 && i != root)
            {
                throw mistake(
                    i,
                    $"word {i + 1} is a second root, after word {root + 1}. Attach it to another word, or split the sentence."
                );
            }
        }

        // Each word is marked by the first walk towards the root that passes it.
        int[] walks = new int[words.Length];
        for (int walk = 1; walk <= words.Length; walk++)
        {
            int at = walk - 1;
            for (; at >= 0 && walks[at] == 0; at = words[at].Head)
            {
                walks[at] = walk;
            }

            if (at >= 0 && walks[at] == walk)
            {
                throw mistake(
                    at,
                    $"the heads go in a cycle from word {at + 1} back to itself. Change one of them, so that every word leads to the root."
                );
            }
        }
    }
}
