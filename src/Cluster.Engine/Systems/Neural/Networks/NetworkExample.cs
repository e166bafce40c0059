using System.Runtime.CompilerServices;

namespace Cluster.Engine.Systems.Neural.Networks;

/// <summary>
/// One word of a translation with its context, which is what a <see cref="Network"/> learns from and scores. One side
/// of a sentence pair is given, and the other is produced word by word, each from one given position (see
/// <see cref="Affiliation"/>). From the context, the network predicts the word and the jump to the next word's
/// position.
/// </summary>
internal struct NetworkExample
{
    public const int HistoryLength = 3;

    /// <summary>The window has this many given words on each side of the current position.</summary>
    public const int Reach = 4;
    public const int WindowLength = (2 * Reach) + 1;

    /// <summary>
    /// The number of kinds of jump. Jump 0 leads to anywhere before the window, the next ones to each place in it, and
    /// the last to anywhere after it.
    /// </summary>
    public const int Jumps = WindowLength + 2;

    /// <summary>The words that were produced last, the latest first.</summary>
    public HistoryWords History;

    /// <summary>The given words around the current position.</summary>
    public WindowWords Window;

    /// <summary>
    /// The word to predict. A sentence's first example has the start marker, and only its jump matters.
    /// </summary>
    public NetworkWord Word;

    /// <summary>A bit for each place of the window that an earlier word came from.</summary>
    public int Covered;

    /// <summary>The jump that led to the current position.</summary>
    public int JumpIn;

    /// <summary>The jump to predict.</summary>
    public int JumpOut;

    /// <summary>Fills in the examples of a sentence pair: one for the start, and one for each produced word.</summary>
    /// <param name="given">The given side.</param>
    /// <param name="produced">The produced side.</param>
    /// <param name="positions">The given position of each produced word.</param>
    /// <param name="backwards">Whether both sides are read from their ends.</param>
    /// <param name="examples">It has one place more than there are produced words.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void FillSentence(
        ReadOnlySpan<NetworkWord> given,
        ReadOnlySpan<NetworkWord> produced,
        ReadOnlySpan<int> positions,
        bool backwards,
        Span<NetworkExample> examples
    )
    {
        // Here positions count in the direction of reading, and the start marker stands at -1.
        int position = -1;
        Span<bool> covered = stackalloc bool[given.Length + 1];
        var example = new NetworkExample { Word = NetworkWord.Start };
        ((Span<NetworkWord>)example.History).Fill(NetworkWord.Start);
        for (int index = 0; index < produced.Length; index++)
        {
            int nextWord = InReadingOrder(index, produced.Length, backwards);
            int nextPosition = InReadingOrder(positions[nextWord], given.Length, backwards);
            example.FillWindow(given, covered, position, backwards);
            example.JumpOut = JumpOver(nextPosition - position);
            examples[index] = example;

            example.MoveOnTo(produced[nextWord]);
            if (position >= 0)
            {
                covered[position] = true;
            }

            position = nextPosition;
        }

        // After the last word comes a jump to the end marker.
        example.FillWindow(given, covered, position, backwards);
        example.JumpOut = JumpOver(given.Length - position);
        examples[produced.Length] = example;
    }

    /// <summary>Whether an earlier word came from a place of the window.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly bool IsCovered(int place) => ((Covered >> place) & 1) != 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int InReadingOrder(int index, int length, bool backwards) => backwards ? length - 1 - index : index;

    /// <summary>The kind of jump that covers a signed distance.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int JumpOver(int distance) => Math.Clamp(distance + Reach + 1, 0, Jumps - 1);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void FillWindow(ReadOnlySpan<NetworkWord> given, ReadOnlySpan<bool> covered, int centre, bool backwards)
    {
        Covered = 0;
        for (int place = 0; place < WindowLength; place++)
        {
            int position = centre - Reach + place;
            if (position < 0)
            {
                Window[place] = NetworkWord.Start;
            }
            else if (position >= given.Length)
            {
                Window[place] = NetworkWord.End;
            }
            else
            {
                Window[place] = given[InReadingOrder(position, given.Length, backwards)];
                Covered |= covered[position] ? 1 << place : 0;
            }
        }
    }

    /// <summary>Makes the word and the jump part of the past, and takes the next word.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void MoveOnTo(NetworkWord next)
    {
        for (int age = HistoryLength - 1; age > 0; age--)
        {
            History[age] = History[age - 1];
        }

        History[0] = Word;
        Word = next;
        JumpIn = JumpOut;
    }

    [InlineArray(HistoryLength)]
    internal struct HistoryWords
    {
        private NetworkWord _first;
    }

    [InlineArray(WindowLength)]
    internal struct WindowWords
    {
        private NetworkWord _first;
    }
}

/// <summary>Natural logs of the probabilities of an example's word and of its jump, or sums of those.</summary>
internal readonly record struct ExampleScore(float Word, float Jump);
