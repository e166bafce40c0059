using Cluster.Engine.Learning.Extraction;
using Cluster.Engine.Primitives;
using Cluster.Engine.Systems.Patterns.Notation;

namespace Cluster.Engine.Systems.Patterns;

/// <summary>
/// Cuts from an aligned pair the patterns that would mend a translation: each covers some wrong words and a little context.
/// One example is weaker evidence than a corpus, so a pattern takes more context while the corpus attests its words.
/// </summary>
internal sealed class Idioms(string[] source, string[] target, WordLink[] links, Func<string[], bool> isAttested)
{
    private readonly bool[] _wrong = new bool[target.Length];

    /// <summary>Marks the words of the target that a translation lacks, and those beside a word that it has too many.</summary>
    public void Blame(string[] translation)
    {
        int[] places = Subsequence.Match(translation, target, (a, b) =>
            WordForms.Same(a, b) && a.Contains('’') == b.Contains('’')
        );
        for (int i = 0, next = 0, extra = 0; i <= places.Length; i++)
        {
            int place = i < places.Length ? places[i] : target.Length;
            if (place < 0)
            {
                extra++;
                continue;
            }

            _wrong
                .AsSpan(
                    place == next && extra > 0
                        ? Math.Min(next, target.Length - 1)..Math.Min(next + 1, target.Length)
                        : next..place
                )
                .Fill(true);
            (next, extra) = (place + 1, 0);
        }
    }

    /// <summary>The patterns, each with at least <paramref name="context"/> source words, or null if they would amount to the whole pair.</summary>
    public List<Pattern>? Cut(int context)
    {
        List<Box> boxes = [];
        foreach (int word in Enumerable.Range(0, target.Length).Where(word => _wrong[word]))
        {
            Box box = Grow(new Box(int.MaxValue, 0, word, word + 1, 0), context);
            while (
                boxes.FindIndex(other =>
                    (other.Start < box.End && box.Start < other.End) || (other.Low < box.High && box.Low < other.High)
                )
                    is >= 0
                        and int touched
            )
            {
                box = Grow(Union(box, boxes[touched]), context);
                boxes.RemoveAt(touched);
            }

            boxes.Add(box);
        }

        List<Pattern> patterns = boxes.ConvertAll(box => Spell(box, context));
        return patterns.Exists(pattern =>
            pattern.Source.Elements.Count(IsWord) == source.Count(Text.Casing.IsWord)
            && pattern.Links.All(link => link < 0)
        )
            ? null
            : patterns;

        static bool IsWord(Element element) => element.IsWord && Text.Casing.IsWord(element.Text);
    }

    /// <summary>A pattern for each of some unknown tokens that is linked to other words, and alone to them.</summary>
    public List<Pattern> Words(IEnumerable<int> tokens) =>
        [
            .. tokens
                .Select(token => Box.Over(links, token, token + 1))
                .Where(box =>
                    box.Links == box.High - box.Low
                    && box.Links > 0
                    && box.IsTight(links)
                    && !target.Contains(source[box.Start])
                )
                .Select(box => Spell(box, int.MaxValue)),
        ];

    public Pattern Whole() => Spell(new Box(0, source.Length, 0, target.Length, 0), int.MaxValue);

    private static Box Union(Box a, Box b) =>
        new(Math.Min(a.Start, b.Start), Math.Max(a.End, b.End), Math.Min(a.Low, b.Low), Math.Max(a.High, b.High), 0);

    /// <summary>Widens a box until no link leaves it, its source words are enough and not attested, and it has the unlinked words at its edges.</summary>
    private Box Grow(Box box, int context)
    {
        for (Box before = default; box != before; )
        {
            before = box;
            foreach (
                (int i, int j) in links.Where(link =>
                    (link.Source >= before.Start && link.Source < before.End)
                    || (link.Target >= before.Low && link.Target < before.High)
                )
            )
            {
                box = Union(box, new Box(i, i + 1, j, j + 1, 0));
            }

            box =
                box != before ? box
                : box.End == 0
                    ? (
                        box.High < target.Length ? box with { High = box.High + 1 }
                        : box.Low > 0 ? box with { Low = box.Low - 1 }
                        : box with { Start = 0, End = source.Length }
                    )
                : box.Start > 0 && !links.Any(link => link.Source == box.Start - 1) ? box with { Start = box.Start - 1 }
                : box.End < source.Length && !links.Any(link => link.Source == box.End) ? box with { End = box.End + 1 }
                : box.Length == source.Length || (box.Length >= context && !isAttested(source[box.Start..box.End]))
                    ? box
                : box.End < source.Length && (box.Start == 0 || Text.Casing.IsWord(source[box.End]))
                    ? box with
                    {
                        End = box.End + 1,
                    }
                : box with { Start = Math.Max(0, box.Start - 1) };
        }

        return box;
    }

    private bool LeavesAttested(Box box, Box gap) =>
        gap.Start == box.Start
            ? isAttested(source[gap.End..box.End])
            : gap.End == box.End && isAttested(source[box.Start..gap.Start]);

    /// <summary>The longest phrase inside that was translated rightly stays a nonterminal, if enough words are left around it.</summary>
    private Pattern Spell(Box box, int context)
    {
        Box gap = Enumerable
            .Range(box.Start, box.Length)
            .SelectMany(start =>
                Enumerable.Range(start + 1, box.End - start).Select(end => Box.Over(links, start, end))
            )
            .Where(inner =>
                inner.Links > 0
                && box.Length - inner.Length >= context
                && inner.IsTight(links)
                && !_wrong.AsSpan(inner.Low..inner.High).Contains(true)
                && Text.Casing.IsWord(source[inner.Start])
                && Text.Casing.IsWord(source[inner.End - 1])
                && !LeavesAttested(box, inner)
            )
            .OrderByDescending(inner => inner.Length)
            .FirstOrDefault();
        var any = new Element(Pattern.Any, IsWord: false);
        Side Rule(string[] words, Range all, Range hole) =>
            new(
                any,
                gap.Length == 0
                    ? [.. Terminals(words[all])]
                    :
                    [
                        .. Terminals(words[all.Start..hole.Start]),
                        any with
                        {
                            Index = 1,
                        },
                        .. Terminals(words[hole.End..all.End]),
                    ]
            );
        return PatternReader.Link(
            Rule(source, box.Start..box.End, gap.Start..gap.End),
            Rule(target, box.Low..box.High, gap.Low..gap.High)
        ) with
        {
            IsLearned = true,
        };

        static IEnumerable<Element> Terminals(string[] words) => words.Select(word => new Element(word, IsWord: true));
    }
}
