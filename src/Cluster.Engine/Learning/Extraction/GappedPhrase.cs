using System.Runtime.CompilerServices;
using Cluster.Engine.Models.Lexicons;

namespace Cluster.Engine.Learning.Extraction;

/// <summary>
/// One side of a phrase pair with one or two gaps, as it stands in its sentence. It reads as a run of symbols, each a
/// word or one of the <see cref="GapMarkers"/>. Its methods take the whole pair and the pairs that were cut out of it,
/// of which the second is the default value if there is only one gap.
/// </summary>
internal readonly ref struct GappedPhrase
{
    /// <summary>The hash of a phrase that may not be extracted.</summary>
    public const ulong Excluded = 0;

    /// <summary>The place among the symbols of a word that is inside a gap.</summary>
    public const int InGap = -1;

    private readonly ReadOnlySpan<int> _sentence;
    private readonly Extent _whole;
    private readonly Extent _firstGap;
    private readonly Extent _secondGap;
    private readonly int _secondMarker;

    private GappedPhrase(ReadOnlySpan<int> sentence, Extent whole, Extent firstGap, Extent secondGap, int secondMarker)
    {
        _sentence = sentence;
        _whole = whole;
        _firstGap = firstGap;
        _secondGap = secondGap;
        _secondMarker = secondMarker;
    }

    /// <summary>The source side, on which both gaps have the same marker.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static GappedPhrase Source(
        ReadOnlySpan<int> sentence,
        in SpanPair whole,
        in SpanPair firstGap,
        in SpanPair secondGap
    ) => new(sentence, SourceOf(whole), SourceOf(firstGap), SourceOf(secondGap), GapMarkers.First);

    /// <summary>The target side, on which each gap's marker says which of the source's gaps it translates.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static GappedPhrase Target(
        ReadOnlySpan<int> sentence,
        in SpanPair whole,
        in SpanPair firstGap,
        in SpanPair secondGap
    ) => new(sentence, TargetOf(whole), TargetOf(firstGap), TargetOf(secondGap), GapMarkers.Second);

    /// <summary>
    /// The <see cref="PhraseHash"/> of its symbols, or <see cref="Excluded"/> if one is the given word.
    /// </summary>
    public ulong Hash(int excludedWord)
    {
        ulong hash = PhraseHash.Empty;
        int position = _whole.Start;
        while (position < _whole.End)
        {
            int symbol = ReadSymbol(ref position);
            if (symbol == excludedWord)
            {
                return Excluded;
            }

            hash = PhraseHash.Extend(hash, symbol);
        }

        return hash;
    }

    /// <summary>Lists its symbols.</summary>
    /// <param name="symbols">Is cleared first.</param>
    /// <param name="places">Gets each word's place among the symbols, or <see cref="InGap"/>.</param>
    public void Spell(List<int> symbols, Span<int> places)
    {
        symbols.Clear();
        places.Fill(InGap);
        int position = _whole.Start;
        while (position < _whole.End)
        {
            int word = position - _whole.Start;
            int symbol = ReadSymbol(ref position);
            if (!GapMarkers.IsGap(symbol))
            {
                places[word] = symbols.Count;
            }

            symbols.Add(symbol);
        }
    }

    private static Extent SourceOf(in SpanPair pair) => new(pair.SourceStart, pair.SourceEnd);

    private static Extent TargetOf(in SpanPair pair) => new(pair.TargetStart, pair.TargetEnd);

    /// <summary>Returns the symbol at a position of the sentence, and moves the position past it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int ReadSymbol(ref int position)
    {
        if (position == _firstGap.Start)
        {
            position = _firstGap.End;
            return GapMarkers.First;
        }

        bool hasSecondGap = _secondGap.End > 0;
        if (position == _secondGap.Start && hasSecondGap)
        {
            position = _secondGap.End;
            return _secondMarker;
        }

        int word = _sentence[position];
        position++;
        return word;
    }

    private readonly record struct Extent(int Start, int End);
}
