using Cluster.Engine.Text;

namespace Cluster.Engine.Documents;

/// <summary>
/// Puts a passage's inline elements around the words that translate theirs. Each gets a run inside its parent's that no
/// sibling shares, so the result nests as the source did, and has every element once.
/// </summary>
internal sealed class TagPlacer
{
    private readonly Passage _passage;
    private readonly string _text;
    private readonly int[] _sourceWords;
    private readonly (int Start, int End)[] _words;
    private readonly int[][] _sourcesOf;
    private readonly ILookup<int, int> _targetsOf;
    private readonly List<Piece> _pieces = [];

    private TagPlacer(Passage passage, Translation translation, Direction languages)
    {
        (_passage, _text) = (passage, passage.Complete(translation.Text));
        _sourceWords = WordNumbers.Of(passage.Text, languages.SourceByCharacter);
        _words =
        [
            .. WordNumbers
                .Of(_text, languages.TargetByCharacter)
                .Index()
                .Where(c => !char.IsWhiteSpace(_text[c.Index]))
                .GroupBy(c => c.Item)
                .Select(word => (word.First().Index, word.Last().Index + 1)),
        ];
        ILookup<int, int> sources = translation.Links.ToLookup(link => link.Target, link => link.Source);
        _sourcesOf = [.. _words.Select((_, word) => sources[word].ToArray())];
        _targetsOf = translation
            .Links.Where(link => link.Target < _words.Length)
            .ToLookup(link => link.Source, link => link.Target);
    }

    public static List<Piece> Place(Passage passage, Translation translation, Direction languages)
    {
        var placer = new TagPlacer(passage, translation, languages);
        placer._pieces.Add(new Piece(passage.StartsWithSpace ? " " : "", IsMarkup: false));
        placer.Write(passage.Root, 0, placer._text.Length);
        placer._pieces.Add(new Piece(passage.EndsWithSpace ? " " : "", IsMarkup: false));
        return placer._pieces.FindAll(piece => piece.Text.Length > 0);
    }

    private static bool IsPunctuation(char c) => char.IsPunctuation(c) && c is not ('{' or '}' or '%');

    /// <summary>An element's text without the spaces at its ends.</summary>
    private (int Start, int End) Extent(Inline element)
    {
        (int start, int end) = (
            Math.Min(element.Start, _passage.Text.Length),
            Math.Min(element.End, _passage.Text.Length)
        );
        ReadOnlySpan<char> text = _passage.Text.AsSpan(start..end);
        return text.IsWhiteSpace() ? (start, start) : (end - text.TrimStart().Length, start + text.TrimEnd().Length);
    }

    private void Write(Inline parent, int start, int end)
    {
        var runs = new (int Start, int End)?[parent.Children.Count];
        List<(int Start, int End)> taken = [];
        foreach (
            (int index, Inline child) in parent
                .Children.Index()
                .OrderByDescending(child => child.Item.End - child.Item.Start)
        )
        {
            runs[index] =
                Extent(child) is var extent && extent.Start == extent.End ? null
                : extent == Extent(parent) && taken.Count == 0 ? (start, end)
                : Run(extent, start, end, taken);
            taken.AddRange(runs[index] is { } run ? [run] : []);
        }

        int at = start;
        foreach (
            (Inline child, (int from, int to)) in parent
                .Children.Select((child, index) => (child, runs[index] ?? Point(child, parent, start, end, taken)))
                .OrderBy(placed => placed.Item2)
                .ToList()
        )
        {
            bool written = !(child.NeedsText && from == to);
            _pieces.AddRange(_passage.Restore(_text[at..from]));
            _pieces.Add(new Piece(written ? child.Open : "", IsMarkup: true));
            Write(child, from, at = to);
            _pieces.Add(new Piece(written ? child.Close ?? "" : "", IsMarkup: true));
        }

        _pieces.AddRange(_passage.Restore(_text[at..end]));
    }

    /// <summary>The free run with most words that are linked into the extent, less those that are linked elsewhere.</summary>
    private (int Start, int End)? Run((int Start, int End) extent, int start, int end, List<(int Start, int End)> taken)
    {
        (int first, int last) = (_sourceWords[extent.Start], _sourceWords[extent.End - 1]);
        int[] linked = [.. Enumerable.Range(first, last - first + 1).SelectMany(word => _targetsOf[word])];
        (double Gain, int Start, int End) best = default,
            current = default;
        for (int word = linked.DefaultIfEmpty(1).Min(), stop = linked.DefaultIfEmpty(0).Max(); word <= stop; word++)
        {
            (int from, int to) = (Math.Max(start, _words[word].Start), Math.Min(end, _words[word].End));
            double gain =
                from >= to || taken.Exists(run => run.Start < to && from < run.End) ? double.NegativeInfinity
                : _sourcesOf[word].Any(source => source >= first && source <= last) ? 1
                : _sourcesOf[word].Length > 0 ? -0.6
                : -0.1;
            current = current.Gain > 0 ? (current.Gain + gain, current.Start, to) : (gain, from, to);
            best = current.Gain > best.Gain ? current : best;
        }

        // Punctuation that the source has outside the element stays outside.
        while (
            best.End - best.Start > 1
            && IsPunctuation(_text[best.End - 1])
            && !IsPunctuation(_passage.Text[extent.End - 1])
        )
        {
            best.End--;
        }

        while (
            best.End - best.Start > 1 && IsPunctuation(_text[best.Start]) && !IsPunctuation(_passage.Text[extent.Start])
        )
        {
            best.Start++;
        }

        return best.Gain > 0 ? (best.Start, best.Start + _text.AsSpan(best.Start..best.End).TrimEnd().Length) : null;
    }

    /// <summary>An element with no words stays at its parent's edge, or beside the translation of the word that it touches.</summary>
    private (int, int) Point(Inline element, Inline parent, int start, int end, List<(int Start, int End)> taken)
    {
        (int place, (int first, int last)) = (Extent(element).Start, Extent(parent));
        bool follows = place > 0 && _passage.Text[place - 1] != ' ';
        int point =
            place <= first ? start
            : place >= last ? end
            : follows ? _targetsOf[_sourceWords[place - 1]].Select(word => _words[word].End).DefaultIfEmpty(end).Max()
            : _targetsOf[_sourceWords[place + (_passage.Text[place] == ' ' ? 1 : 0)]]
                .Select(word => _words[word].Start)
                .DefaultIfEmpty(end)
                .Min();
        point = Math.Clamp(point, start, end);
        point = taken
            .Where(run => run.Start < point && point < run.End)
            .Select(run => follows ? run.End : run.Start)
            .FirstOrDefault(point);
        return (point, point);
    }
}
