using Cluster.Engine.Learning.Analysis.Perceptrons;

namespace Cluster.Engine.Learning.Analysis.Stages;

/// <summary>Marks where chunks begin and continue, from the words and their tags. An I- label only ever continues a chunk of its type.</summary>
internal sealed class Chunker(string[] names) : Stage(new LabelSet(names))
{
    // By the label before, counted as in Back.
    private readonly int[][] _choices =
    [
        .. names
            .Prepend(Word.Outside)
            .Select(last =>
                Enumerable
                    .Range(0, names.Length)
                    .Where(next => names[next][0] != 'I' || names[next][1..] == last[1..])
                    .ToArray()
            ),
    ];

    protected override Course Course { get; } = new(8, 30, 8);

    protected override ReadOnlySpan<int> Choices(Sheet sheet, ReadOnlySpan<int> before) => _choices[Back(before, 1)];

    protected override Span<uint> Describe(Sheet sheet, ReadOnlySpan<int> before, uint[] notes, Features f)
    {
        int at = before.Length;
        ref Cell l2 = ref sheet[at - 2],
            l1 = ref sheet[at - 1],
            w = ref sheet[at],
            r1 = ref sheet[at + 1],
            r2 = ref sheet[at + 2],
            r3 = ref sheet[at + 3];
        uint c1 = Back(before, 1),
            c2 = Back(before, 2);
        f.Add(c1);
        f.Add(c1, c2);
        f.Add(c1, w.Penn);
        f.Add(c1, w.Word);
        f.Add(c1, l1.Word);
        f.Add(c1, l1.Penn, w.Penn);
        f.Add(c1, w.Penn, r1.Penn);
        f.Add(c1, c2, w.Penn);
        f.Add(c1, w.TagHint, w.PennHint);
        f.Add(l2.Word);
        f.Add(l1.Word);
        f.Add(w.Word);
        f.Add(r1.Word);
        f.Add(r2.Word);
        f.Add(l1.Word, w.Word);
        f.Add(w.Word, r1.Word);
        f.Add(w.Penn);
        f.Add(r1.Penn);
        f.Add(l2.Penn, l1.Penn);
        f.Add(l1.Penn, w.Penn);
        f.Add(w.Penn, r1.Penn);
        f.Add(r1.Penn, r2.Penn);
        f.Add(l2.Penn, l1.Penn, w.Penn);
        f.Add(l1.Penn, w.Penn, r1.Penn);
        f.Add(w.Penn, r1.Penn, r2.Penn);
        f.Add(w.Tag, r1.Tag, r2.Tag, r3.Tag);
        f.Add(l1.Word, w.Penn);
        f.Add(l1.Penn, w.Word);
        f.Add(w.Word, r1.Penn);
        f.Add(w.Penn, r1.Word);
        f.Add(w.Suffix2);
        f.Add(w.Suffix3);
        f.Add(l1.Shape, w.Shape);
        f.Add(l1.Fine, w.Fine);
        f.Add(w.Fine, r1.TagHint);
        return f.Hashes;
    }
}
