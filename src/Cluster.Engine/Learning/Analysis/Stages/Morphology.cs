using Cluster.Engine.Learning.Analysis.Perceptrons;

namespace Cluster.Engine.Learning.Analysis.Stages;

/// <summary>Chooses each word's bundle of morphological features, from those that the treebank has with its tag.</summary>
internal sealed class Morphology(LabelSet bundles, int[][] bundlesOfTag) : Stage(bundles)
{
    private readonly (uint All, uint Syntax)[] _hashes = Array.ConvertAll(bundles.Names, name =>
        (Features.Hash(name), Features.Hash(string.Concat(name.Split('|').Where(BearsOnSyntax))))
    );

    /// <summary>The choices for each label of the tagger.</summary>
    public int[][] BundlesOfTag => bundlesOfTag;

    protected override Course Course { get; } = new(6, 20, 6);

    public static LabelSet Bundles(string[] names) => new(names, '|');

    public void Write(Sheet sheet, int[] labels)
    {
        for (int at = 0; at < labels.Length; at++)
        {
            (sheet[at].Bundle, sheet[at].Role) = (_hashes[labels[at]].All, sheet[at].Fine + _hashes[labels[at]].Syntax);
        }
    }

    protected override ReadOnlySpan<int> Choices(Sheet sheet, ReadOnlySpan<int> before) =>
        bundlesOfTag[sheet[before.Length].TagLabel];

    protected override Span<uint> Describe(Sheet sheet, ReadOnlySpan<int> before, uint[] notes, Features f)
    {
        int at = before.Length;
        ref Cell l3 = ref sheet[at - 3],
            l2 = ref sheet[at - 2],
            l1 = ref sheet[at - 1],
            w = ref sheet[at],
            r1 = ref sheet[at + 1],
            r2 = ref sheet[at + 2];
        f.Add(w.Fine);
        f.Add(w.Word);
        f.Add(w.Word, w.Fine);
        f.Add(w.Suffix1, w.Tag);
        f.Add(w.Suffix2, w.Tag);
        f.Add(w.Suffix3, w.Tag);
        f.Add(w.Suffix4, w.Tag);
        f.Add(w.Suffix5);
        f.Add(w.Prefix2, w.Tag);
        f.Add(Back(before, 1), w.Tag);
        f.Add(Back(before, 2), l1.Tag, w.Tag);
        f.Add(Back(before, 3), l2.Tag, w.Tag);
        f.Add(l1.Word, w.Tag);
        f.Add(l1.Word, w.Suffix2);
        f.Add(l2.Word, w.Tag);
        f.Add(l3.Word, w.Tag);
        f.Add(l1.Fine, w.Word);
        f.Add(l1.Fine, l2.Fine, w.Fine);
        f.Add(r1.Word, w.Tag);
        f.Add(r1.Fine, w.Word);
        f.Add(r1.Suffix1, r1.Tag, w.Suffix2);
        f.Add(r1.Suffix3, w.Tag);
        f.Add(r2.Suffix3, r1.Tag, w.Tag);
        f.Add(r1.Fine, r2.Fine, w.Fine);
        return f.Hashes;
    }

    private static bool BearsOnSyntax(string feature) =>
        feature.Split('=')[0] is "Case" or "VerbForm" or "PronType" or "Poss" or "Reflex" or "Voice";
}
