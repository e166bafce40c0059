using Cluster.Engine.Learning.Analysis.Perceptrons;

namespace Cluster.Engine.Learning.Analysis.Stages;

/// <summary>
/// Chooses a universal and a fine tag together. Where CoNLL-2000 files come beside CoNLL-U ones their tags follow
/// other conventions, so a <paramref name="second"/> tagger learns them, with the first one's choices as a guide.
/// </summary>
internal sealed class Tagger(string[] names, bool second) : Stage(new LabelSet(names))
{
    /// <summary>The low bits of a hint stand for the word's commonest tag, and the rest for all its tags.</summary>
    public const int UsualBits = 12;

    private const uint UsualMask = (1 << UsualBits) - 1;

    private readonly (uint Tag, uint Fine)[] _hashes = Array.ConvertAll(names, name =>
        (Features.Hash(name.Split('\t')[0]), Features.Hash(name))
    );

    public string[] Tags { get; } = Array.ConvertAll(names, name => name.Split('\t')[0]);

    public string[] FineTags { get; } = Array.ConvertAll(names, name => name.Split('\t')[1][1..]);

    protected override Course Course { get; } = new(8, 30, 12);

    /// <summary>A label's name. The slash keeps a fine tag apart from a universal one that is spelt the same.</summary>
    public static string Name(string tag, string fineTag) => $"{tag}\t/{fineTag}";

    public void Write(Sheet sheet, int[] labels)
    {
        for (int at = 0; at < labels.Length; at++)
        {
            ref Cell cell = ref sheet[at];
            cell.Penn = _hashes[labels[at]].Fine;
            if (!second)
            {
                (cell.Tag, cell.Fine, cell.TagLabel) = (_hashes[labels[at]].Tag, cell.Penn, labels[at]);
            }
        }
    }

    protected override Span<uint> Describe(Sheet sheet, ReadOnlySpan<int> before, uint[] notes, Features f)
    {
        int at = before.Length;
        ref Cell l2 = ref sheet[at - 2],
            l1 = ref sheet[at - 1],
            w = ref sheet[at],
            r1 = ref sheet[at + 1],
            r2 = ref sheet[at + 2];
        uint t1 = Back(before, 1),
            t2 = Back(before, 2),
            hint = Hint(w),
            next = Hint(r1),
            later = Hint(r2);
        uint coarse = at == 0 ? 0 : _hashes[before[^1]].Tag;
        f.Add(w.Word);
        f.Add(w.Exact, w.Shape);
        f.Add(w.Shape);
        f.Add(w.Kind);
        f.Add(w.Kind, Math.Min(hint, 1));
        f.Add(w.Shape, w.Length, Math.Min(hint, 1));
        f.Add(w.Prefix1);
        f.Add(w.Prefix2);
        f.Add(w.Prefix3);
        f.Add(w.Suffix1);
        f.Add(w.Suffix2);
        f.Add(w.Suffix3);
        f.Add(w.Suffix4);
        f.Add(w.Suffix5);
        f.Add(w.Suffix2, w.Shape);
        f.Add(hint);
        f.Add(hint & UsualMask, w.Shape);
        f.Add(t1);
        f.Add(t1, t2);
        f.Add(t1, hint);
        f.Add(coarse, w.Word);
        f.Add(coarse, w.Suffix2);
        f.Add(t1, next & UsualMask);
        f.Add(l1.Word);
        f.Add(l2.Word);
        f.Add(r1.Word);
        f.Add(r2.Word);
        f.Add(l1.Word, w.Word);
        f.Add(w.Word, r1.Word);
        f.Add(l1.Suffix3);
        f.Add(r1.Suffix3);
        f.Add(r1.Suffix1, r1.Shape);
        f.Add(l1.Shape, w.Shape, r1.Shape);
        f.Add(next);
        f.Add(hint, next & UsualMask);
        f.Add(w.Word, next & UsualMask);
        f.Add(next & UsualMask, later & UsualMask);
        f.Add(w.Word, next & UsualMask, later & UsualMask);
        f.Add(hint, l1.Word);
        f.Add(hint, r1.Word);
        f.Add(LastVerb(sheet, before), hint);
        if (second)
        {
            f.Add(w.Fine);
            f.Add(w.Fine, hint);
            f.Add(w.Fine, t1);
            f.Add(w.Fine, r1.Fine);
            f.Add(w.Fine, w.Shape, Math.Min(hint, 1));
        }

        return f.Hashes;
    }

    private uint Hint(in Cell cell) => second ? cell.PennHint : cell.TagHint;

    // The nearest verb to the left tells a participle from a past tense, and an infinitive from a present.
    private uint LastVerb(Sheet sheet, ReadOnlySpan<int> before)
    {
        const int Reach = 8;
        for (int at = before.Length - 1; at >= Math.Max(0, before.Length - Reach); at--)
        {
            if (Tags[before[at]] is "AUX" or "VERB")
            {
                return Tags[before[at]] == "AUX" ? sheet[at].Word : (uint)before[at] + 1;
            }
        }

        return 0;
    }
}
