using Cluster.Engine.Text;

namespace Cluster.Engine.Documents;

/// <summary>
/// Puts a passage's inline elements around the words that translate theirs.
/// <para>
/// It works from the outside in. Each element gets a range of the translation that lies inside its parent's and that
/// no sibling shares, so the result nests as the source did and has every element once. Longer elements choose first.
/// The word links give each target word a gain for the element, and the element takes the run of free words with the
/// highest total, which is the maximum subarray problem (Kadane's algorithm). An element that covers no text, or that
/// finds no run, goes to a single place and is left empty.
/// </para>
/// </summary>
internal sealed class TagPlacer
{
    // The gain of a target word, by where it is linked. A run can bridge one word that belongs elsewhere, or several
    // that have no link, to reach another word of the element's own.
    private const double LinkedInsideGain = 1;
    private const double LinkedElsewhereGain = -0.6;
    private const double UnlinkedGain = -0.1;

    private readonly Passage _passage;
    private readonly string _target;

    // The number of the word that each character of the passage belongs to.
    private readonly int[] _sourceWordAt;
    private readonly List<TextRange> _targetWords;
    private readonly ILookup<int, int> _sourceWordsOf;
    private readonly ILookup<int, int> _targetWordsOf;
    private readonly List<Piece> _pieces = [];

    private TagPlacer(Passage passage, PassageTranslation translation, LanguagePair languages)
    {
        _passage = passage;
        _target = passage.WithLostPlaceholders(translation.Text);
        _sourceWordAt = WordNumbers.Of(passage.Text, languages.SourceByCharacter);
        _targetWords = FindWords(_target, languages.TargetByCharacter);
        _sourceWordsOf = translation.Links.ToLookup(link => link.Target, link => link.Source);
        _targetWordsOf = translation
            .Links.Where(link => link.Target < _targetWords.Count)
            .ToLookup(link => link.Source, link => link.Target);
    }

    /// <summary>A passage's translation with all its markup in place. No piece is empty.</summary>
    public static List<Piece> Place(Passage passage, PassageTranslation translation, LanguagePair languages) =>
        new TagPlacer(passage, translation, languages).WritePassage();

    private static List<TextRange> FindWords(string text, bool byCharacter)
    {
        int[] wordAt = WordNumbers.Of(text, byCharacter);
        List<TextRange> words = [];
        for (int i = 0; i < text.Length; i++)
        {
            if (char.IsWhiteSpace(text[i]))
            {
                continue;
            }

            if (wordAt[i] == words.Count)
            {
                words.Add(new TextRange(i, i + 1));
            }
            else
            {
                words[^1] = words[^1] with { End = i + 1 };
            }
        }

        return words;
    }

    // Braces and per cent signs belong to placeholders, which a tag must not cut.
    private static bool IsPunctuation(char c) => char.IsPunctuation(c) && c is not ('{' or '}' or '%');

    private List<Piece> WritePassage()
    {
        if (_passage.StartsWithSpace)
        {
            _pieces.Add(new Piece(" ", IsMarkup: false));
        }

        WriteContent(_passage.Root, new TextRange(0, _target.Length));
        if (_passage.EndsWithSpace)
        {
            _pieces.Add(new Piece(" ", IsMarkup: false));
        }

        return _pieces.FindAll(piece => piece.Text.Length > 0);
    }

    /// <summary>Writes the range of the translation that an element was given, with its children in it.</summary>
    private void WriteContent(Inline parent, TextRange parentRange)
    {
        int writtenUpTo = parentRange.Start;
        foreach ((Inline child, TextRange range) in PlaceChildren(parent, parentRange))
        {
            _pieces.AddRange(_passage.RestoreKeptMarkup(_target[writtenUpTo..range.Start]));
            WriteElement(child, range);
            writtenUpTo = range.End;
        }

        _pieces.AddRange(_passage.RestoreKeptMarkup(_target[writtenUpTo..parentRange.End]));
    }

    private void WriteElement(Inline element, TextRange range)
    {
        if (element.NeedsText && range.IsEmpty)
        {
            WriteContent(element, range);
            return;
        }

        _pieces.Add(new Piece(element.OpeningMarkup, IsMarkup: true));
        WriteContent(element, range);
        _pieces.Add(new Piece(element.ClosingMarkup ?? "", IsMarkup: true));
    }

    /// <summary>Gives each child of an element its range, and lists them in the order of the translation.</summary>
    private IEnumerable<Placement> PlaceChildren(Inline parent, TextRange parentRange)
    {
        Dictionary<Inline, TextRange> rangeOf = [];
        List<TextRange> taken = [];
        foreach (Inline child in parent.Children.OrderByDescending(child => child.Range.Length))
        {
            if (FindRange(child, parent, parentRange, taken) is { } range)
            {
                rangeOf[child] = range;
                taken.Add(range);
            }
        }

        foreach (Inline child in parent.Children)
        {
            if (!rangeOf.ContainsKey(child))
            {
                int place = FindPlace(child, parent, parentRange, taken);
                rangeOf[child] = new TextRange(place, place);
            }
        }

        return parent
            .Children.Select(child => new Placement(child, rangeOf[child]))
            .OrderBy(placement => placement.Range.Start)
            .ThenBy(placement => placement.Range.End);
    }

    /// <summary>The part of the passage that an element covers, without the spaces at its ends.</summary>
    private TextRange SourceRange(Inline element)
    {
        // An element may reach into the space that was trimmed from the end of the passage.
        int start = Math.Min(element.Range.Start, _passage.Text.Length);
        int end = Math.Min(element.Range.End, _passage.Text.Length);
        ReadOnlySpan<char> text = _passage.Text.AsSpan(start..end);
        if (text.IsWhiteSpace())
        {
            return new TextRange(start, start);
        }

        return new TextRange(end - text.TrimStart().Length, start + text.TrimEnd().Length);
    }

    /// <summary>The range of the translation for an element, or null if it is to be left empty.</summary>
    private TextRange? FindRange(Inline element, Inline parent, TextRange parentRange, List<TextRange> taken)
    {
        TextRange source = SourceRange(element);
        if (source.IsEmpty)
        {
            return null;
        }

        bool fillsParent = source == SourceRange(parent) && taken.Count == 0;
        if (fillsParent)
        {
            return parentRange;
        }

        return FindBestRun(source, parentRange, taken) is { } run ? TrimPunctuation(run, source) : null;
    }

    /// <summary>The run of free target words with the highest gain for some source text, if any gains.</summary>
    private TextRange? FindBestRun(TextRange source, TextRange parentRange, List<TextRange> taken)
    {
        int firstSourceWord = _sourceWordAt[source.Start];
        int lastSourceWord = _sourceWordAt[source.End - 1];
        IEnumerable<int> sourceWords = Enumerable.Range(firstSourceWord, lastSourceWord - firstSourceWord + 1);
        int[] linkedWords = [.. sourceWords.SelectMany(word => _targetWordsOf[word]).Order()];
        if (linkedWords.Length == 0)
        {
            return null;
        }

        TextRange? bestRun = null;
        double bestGain = 0;
        int runStart = 0;
        double runGain = 0;
        for (int word = linkedWords[0]; word <= linkedWords[^1]; word++)
        {
            var insideParent = new TextRange(
                Math.Max(parentRange.Start, _targetWords[word].Start),
                Math.Min(parentRange.End, _targetWords[word].End)
            );
            if (runGain <= 0)
            {
                runStart = insideParent.Start;
                runGain = 0;
            }

            bool isFree = insideParent.Length > 0 && !taken.Exists(insideParent.Overlaps);
            runGain += isFree ? Gain(word, firstSourceWord, lastSourceWord) : double.NegativeInfinity;
            if (runGain > bestGain)
            {
                bestGain = runGain;
                bestRun = new TextRange(runStart, insideParent.End);
            }
        }

        return bestRun;
    }

    private double Gain(int targetWord, int firstSourceWord, int lastSourceWord)
    {
        if (!_sourceWordsOf.Contains(targetWord))
        {
            return UnlinkedGain;
        }

        bool isLinkedInside = _sourceWordsOf[targetWord].Any(word => word >= firstSourceWord && word <= lastSourceWord);
        return isLinkedInside ? LinkedInsideGain : LinkedElsewhereGain;
    }

    /// <summary>Leaves punctuation at an end of a run outside the element, unless the source has some inside.</summary>
    private TextRange TrimPunctuation(TextRange run, TextRange source)
    {
        (int start, int end) = run;
        bool sourceEndsWithPunctuation = IsPunctuation(_passage.Text[source.End - 1]);
        while (!sourceEndsWithPunctuation && end - start > 1 && IsPunctuation(_target[end - 1]))
        {
            end--;
        }

        bool sourceStartsWithPunctuation = IsPunctuation(_passage.Text[source.Start]);
        while (!sourceStartsWithPunctuation && end - start > 1 && IsPunctuation(_target[start]))
        {
            start++;
        }

        return new TextRange(start, start + _target.AsSpan(start..end).TrimEnd().Length);
    }

    /// <summary>
    /// The place for an element that gets no words. One at an edge of its parent stays at that edge, and any other goes
    /// beside the translation of the word that it touches. It never goes inside a sibling.
    /// </summary>
    private int FindPlace(Inline element, Inline parent, TextRange parentRange, List<TextRange> taken)
    {
        int sourcePlace = SourceRange(element).Start;
        TextRange parentSource = SourceRange(parent);
        bool followsWord = sourcePlace > 0 && _passage.Text[sourcePlace - 1] != ' ';

        int place;
        if (sourcePlace <= parentSource.Start)
        {
            place = parentRange.Start;
        }
        else if (sourcePlace >= parentSource.End)
        {
            place = parentRange.End;
        }
        else if (followsWord)
        {
            place = TranslationOfWordAt(sourcePlace - 1)?.End ?? parentRange.End;
        }
        else
        {
            int nextWord = _passage.Text[sourcePlace] == ' ' ? sourcePlace + 1 : sourcePlace;
            place = TranslationOfWordAt(nextWord)?.Start ?? parentRange.End;
        }

        place = Math.Clamp(place, parentRange.Start, parentRange.End);
        foreach (TextRange sibling in taken)
        {
            if (sibling.Surrounds(place))
            {
                return followsWord ? sibling.End : sibling.Start;
            }
        }

        return place;
    }

    /// <summary>The range that spans the target words linked to a source word, or null if it has no link.</summary>
    private TextRange? TranslationOfWordAt(int sourceOffset)
    {
        int[] linkedWords = [.. _targetWordsOf[_sourceWordAt[sourceOffset]]];
        if (linkedWords.Length == 0)
        {
            return null;
        }

        return new TextRange(_targetWords[linkedWords.Min()].Start, _targetWords[linkedWords.Max()].End);
    }

    private readonly record struct Placement(Inline Element, TextRange Range);
}
