using Cluster.Engine.Learning.Analysis.Perceptrons;
using Cluster.Engine.Primitives;

namespace Cluster.Engine.Learning.Analysis.Stages;

/// <summary>
/// Finds the words of a script without spaces, where a token is a character. Each token is a word alone, or the first,
/// a middle or the last one of a word. The treebank's words that match around it are among its features.
/// </summary>
internal sealed class Segmenter() : Stage(new LabelSet(["S", "B", "M", "E"]))
{
    private const int Alone = 0,
        First = 1,
        Middle = 2,
        Last = 3;
    private const int LongestRun = 6;

    protected override Course Course { get; } = new(10, 20, 16);

    public static int LabelOf(Word word, int token) =>
        word.End - word.Start == 1 ? Alone
        : token == word.Start ? First
        : token == word.End - 1 ? Last
        : Middle;

    public static bool StartsWord(int label) => label is Alone or First;

    /// <summary>The lexicon's key for a run of tokens.</summary>
    public static ulong Key(Sheet sheet, int start, int end)
    {
        ulong key = (ulong)Entry.TokenRun;
        for (; start < end; start++)
        {
            key = SeededRandom.Mix((key << 1) + sheet[start].Word);
        }

        return key;
    }

    /// <summary>Notes in each token's hint the lengths of the longest known words that start at it, pass through it and end at it.</summary>
    public static void Match(Sheet sheet, Func<ulong, bool> isWord)
    {
        for (int start = 0; start < sheet.Count; start++)
        {
            for (int length = 2; length <= LongestRun && start + length <= sheet.Count; length++)
            {
                for (int i = isWord(Key(sheet, start, start + length)) ? 0 : length; i < length; i++)
                {
                    int shift =
                        i == 0 ? 0
                        : i < length - 1 ? 4
                        : 8;
                    ref uint hint = ref sheet[start + i].TagHint;
                    hint = (hint & ~(15u << shift)) | (Math.Max((hint >> shift) & 15, (uint)length) << shift);
                }
            }
        }
    }

    protected override ReadOnlySpan<int> Choices(Sheet sheet, ReadOnlySpan<int> before) =>
        before is [.., First or Middle] ? [Last, Middle] : [Alone, First];

    protected override Span<uint> Describe(Sheet sheet, ReadOnlySpan<int> before, uint[] notes, Features f)
    {
        int at = before.Length;
        ref Cell l2 = ref sheet[at - 2],
            l1 = ref sheet[at - 1],
            w = ref sheet[at],
            r1 = ref sheet[at + 1],
            r2 = ref sheet[at + 2],
            r3 = ref sheet[at + 3];
        f.Add(Back(before, 1), Back(before, 2));
        f.Add(l1.Word);
        f.Add(w.Word);
        f.Add(w.Word, Back(before, 1));
        f.Add(r1.Word);
        f.Add(r1.Word, r1.TagHint);
        f.Add(r2.Word);
        f.Add(l2.Word, l1.Word);
        f.Add(l1.Word, w.Word);
        f.Add(w.Word, r1.Word);
        f.Add(r1.Word, r2.Word);
        f.Add(r2.Word, r3.Word);
        f.Add(l1.Word, r1.Word);
        f.Add(w.Shape, r1.Shape);
        f.Add(l1.Shape, w.Shape, r1.Shape, r2.Shape);
        f.Add(w.Shape, r1.Word);
        f.Add(w.Word, r1.Shape);
        f.Add(w.TagHint);
        f.Add(r1.TagHint);
        f.Add(w.TagHint, r1.TagHint);
        f.Add(r1.TagHint, r2.TagHint, r2.Shape);
        f.Add(w.Word, w.TagHint);
        f.Add(w.Word == r1.Word ? 1u : 0, l1.Word == r1.Word ? 1u : 0, w.Word == r2.Word ? 1u : 0);
        return f.Hashes;
    }
}
