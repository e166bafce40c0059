using Cluster.Engine.Learning.Analysis.Perceptrons;

namespace Cluster.Engine.Learning.Analysis.Stages;

/// <summary>Names the arcs of a finished tree, so it sees each word's head, dependents and siblings. The first label is the root's.</summary>
internal sealed class RelationLabeller(string[] names) : Stage(new LabelSet(names))
{
    // What the notes hold for each word. Words are counted from 1, and 0 is none.
    private const int FirstChild = 0,
        LastChild = 1,
        Marker = 2,
        ChildTags = 3,
        Elder = 4,
        Younger = 5,
        Fields = 6;
    private const int SiblingReach = 8;

    protected override Course Course { get; } = new(6, 30, 8);

    protected override uint[] Prepare(Sheet sheet)
    {
        uint[] notes = new uint[sheet.Count * Fields];
        for (int at = 0; at < sheet.Count; at++)
        {
            if (sheet[at].Head >= 0 && sheet[at].Tag != TagHashes.Punctuation)
            {
                Span<uint> head = notes.AsSpan(sheet[at].Head * Fields, Fields);
                uint child = (uint)at + 1,
                    elder = notes[(at * Fields) + Elder] = head[LastChild];
                (elder == 0 ? ref head[FirstChild] : ref notes[((elder - 1) * Fields) + Younger]) = child;
                head[LastChild] = child;
                head[Marker] = head[Marker] == 0 && TagHashes.IsMarker(sheet[at].Tag) ? child : head[Marker];
                head[ChildTags] |= TagHashes.Bit(sheet[at].Tag);
            }
        }

        return notes;
    }

    protected override ReadOnlySpan<int> Choices(Sheet sheet, ReadOnlySpan<int> before) =>
        sheet[before.Length].Head < 0 || Labels.All.Length == 1 ? Labels.All.AsSpan(0, 1) : Labels.All.AsSpan(1);

    protected override Span<uint> Describe(Sheet sheet, ReadOnlySpan<int> before, uint[] notes, Features f)
    {
        int at = before.Length,
            head = sheet[at].Head;
        ReadOnlySpan<uint> own = notes.AsSpan(at * Fields, Fields),
            above = notes.AsSpan(head * Fields, Fields);
        ref Cell w = ref sheet[at],
            h = ref sheet[head],
            g = ref sheet[h.Head],
            marker = ref sheet[(int)own[Marker] - 1];
        ref Cell first = ref sheet[(int)own[FirstChild] - 1],
            last = ref sheet[(int)own[LastChild] - 1];
        ref Cell elder = ref sheet[(int)own[Elder] - 1],
            younger = ref sheet[(int)own[Younger] - 1];
        uint side = at < head ? 1u : 2,
            distance = (uint)Math.Clamp(head - at, -5, 5),
            taken = 0;
        for (
            uint sibling = own[Elder], seen = 0;
            sibling > 0 && seen < SiblingReach;
            sibling = notes[((sibling - 1) * Fields) + Elder], seen++
        )
        {
            taken |= names[before[(int)sibling - 1]] switch
            {
                "nsubj" or "nsubj:pass" => 1u,
                "obj" => 2,
                "expl" => 4,
                "aux:pass" => 8,
                "cop" => 16,
                _ => 0,
            };
        }

        f.Add(w.Word, side);
        f.Add(w.Role, side);
        f.Add(w.Bundle, w.Tag, side);
        f.Add(w.Suffix3, side);
        f.Add(h.Word, side);
        f.Add(h.Role, side);
        f.Add(w.Tag, h.Tag, distance);
        f.Add(w.Role, h.Role, side);
        f.Add(w.Word, h.Tag, side);
        f.Add(w.Tag, h.Word, side);
        f.Add(w.Word, h.Word);
        f.Add(w.Tag, h.Bundle, side);
        f.Add(w.Shape, h.Shape, distance);
        f.Add(w.TagHint, h.Tag, side);
        f.Add(w.Tag, h.TagHint, side);
        f.Add(w.Tag, h.Tag, g.Tag, side);
        f.Add(marker.Word, w.Tag, h.Tag);
        f.Add(marker.Word, h.Word);
        f.Add(marker.Tag, w.Role, side);
        f.Add(first.Word, w.Tag);
        f.Add(first.Role, w.Tag, h.Tag, side);
        f.Add(last.Role, w.Tag, side);
        f.Add(
            own[FirstChild] > 0 && own[FirstChild] <= at ? (uint)before[(int)own[FirstChild] - 1] + 1 : 0,
            w.Tag,
            h.Tag,
            side
        );
        f.Add(own[ChildTags], w.Tag, side);
        f.Add(above[ChildTags], w.Tag, h.Tag, side);
        f.Add(sheet[(int)above[Marker] - 1].Word, w.Tag, side);
        f.Add(own[Elder] > 0 ? (uint)before[(int)own[Elder] - 1] + 1 : 0, w.Tag, side);
        f.Add(head < at ? (uint)before[head] + 1 : 0, w.Tag, h.Tag);
        f.Add(taken, w.Tag, h.Tag, side);
        f.Add(elder.Word, w.Tag, side);
        f.Add(younger.Word, w.Tag, side);
        f.Add(younger.Word, h.Role, side);
        f.Add(younger.Role, w.Tag, h.Tag, side);
        f.Add(sheet[at - 1].Word, w.Tag);
        f.Add(sheet[at + 1].Word, w.Tag);
        f.Add(sheet[at - 1].Fine, w.Fine, sheet[at + 1].Fine);
        f.Add(sheet[head - 1].Word, w.Tag, side);
        return f.Hashes;
    }
}
