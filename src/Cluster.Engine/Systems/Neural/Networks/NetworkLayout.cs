using System.Runtime.CompilerServices;
using Cluster.Engine.Models;

namespace Cluster.Engine.Systems.Neural.Networks;

/// <summary>The two rows of embeddings whose sum stands for a word.</summary>
internal readonly record struct WordRows(int Word, int Ending);

/// <summary>
/// The sizes of a <see cref="Network"/>'s layers, and where its weights lie in one array. Stored models depend on all
/// of it.
/// <para>
/// A network predicts the words of one side of a sentence pair, the <i>produced</i> side, from the other, the
/// <i>given</i> side. Its input is laid out as
/// <code>
/// [last produced words][given words near the position][covered flags][jump flags][padding][1]
/// </code>
/// where a given word is <i>covered</i> once it has been translated, and a <i>jump</i> is a move of the position. Its
/// output is two <i>queries</i>: a candidate word or jump is scored by the dot product of its embedding with one of
/// them.
/// </para>
/// <para>
/// The array starts with two row-major matrices, from the input layer to the hidden one and from that to the output.
/// Rows of embeddings follow: <see cref="OtherWordsRow"/>, the <see cref="JumpRow"/>s, the <see cref="JumpQueryRow"/>s,
/// and then two tables of words, one for words as inputs and one for words as candidates of a softmax. Each table has
/// the given side's endings and words, and then the produced side's.
/// </para>
/// </summary>
/// <param name="GivenWords">How many of the given side's ids have rows. The rest share the unknown word's.</param>
/// <param name="ProducedWords">The same for the produced side.</param>
internal readonly record struct NetworkLayout(int GivenWords, int ProducedWords)
{
    public const int EmbeddingSize = 64;

    /// <summary>
    /// The input layer starts with the embeddings of this many words: the history, and then given words.
    /// </summary>
    public const int InputWords = NetworkExample.HistoryLength + (2 * InputReach) + 1;

    /// <summary>After the words, the input layer has a flag for each place of the window that is covered.</summary>
    public const int FirstCoveredFlag = InputWords * EmbeddingSize;

    /// <summary>Then it has a flag for each kind of jump, of which the last one taken is set.</summary>
    public const int FirstJumpFlag = FirstCoveredFlag + NetworkExample.WindowLength;

    /// <summary>The last input is always 1, so its weights are the hidden layer's bias.</summary>
    public const int BiasInput = InputSize - 1;

    public const int InputSize = FirstCoveredFlag + PaddedFlagCount;
    public const int HiddenSize = 192;

    /// <summary>The output is two vectors like embeddings: a query for the word, and then one for the jump.</summary>
    public const int OutputSize = 2 * EmbeddingSize;

    /// <summary>Where the matrix from the hidden layer to the output starts.</summary>
    public const int OutputMatrixStart = InputSize * HiddenSize;

    /// <summary>The number of weights in the two matrices, and so where the embeddings start.</summary>
    public const int MatrixWeights = OutputMatrixStart + (HiddenSize * OutputSize);

    /// <summary>
    /// The row of the candidate that stands for all the words that are not among the given word's commonest
    /// translations.
    /// </summary>
    public const int OtherWordsRow = 0;

    // The input has this many given words on each side of the position, one fewer than the window in which flags are
    // kept and jumps are told apart.
    private const int InputReach = 3;

    // The flags and the bias are padded to a length that suits the vector code. It must exceed the window's length plus
    // the number of kinds of jump, or a flag would fall on the bias.
    private const int PaddedFlagCount = 32;

    // Each kind of jump has a row for landing on a free place, and one for landing on a covered place.
    private const int RowsPerJump = 2;
    private const int FirstJumpRow = OtherWordsRow + 1;
    private const int FirstJumpQueryRow = FirstJumpRow + (RowsPerJump * NetworkExample.Jumps);

    // So many of the most frequent produced words have a row of their own to add to the jump's query.
    private const int JumpQueryWords = 1024;
    private const int FirstInputRow = FirstJumpQueryRow + JumpQueryWords;

    /// <summary>The number of rows of embeddings.</summary>
    public int Rows => FirstInputRow + (2 * TableRows);

    /// <summary>The number of weights in all.</summary>
    public int Length => MatrixWeights + (Rows * EmbeddingSize);

    private int GivenRows => NetworkWord.Endings + GivenWords;

    private int TableRows => GivenRows + NetworkWord.Endings + ProducedWords;

    private int FirstCandidateRow => FirstInputRow + TableRows;

    /// <summary>
    /// The row of a kind of jump as a candidate, which depends on whether it lands on a covered word.
    /// </summary>
    public static int JumpRow(int jump, bool covered) => FirstJumpRow + (RowsPerJump * jump) + (covered ? 1 : 0);

    /// <summary>The row that a produced word adds to the query for the jump after it.</summary>
    public static int JumpQueryRow(NetworkWord word) => FirstJumpQueryRow + IdOrUnknown(word, JumpQueryWords);

    /// <summary>The rows of one of an example's <see cref="InputWords"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public WordRows InputRows(in NetworkExample example, int inputWord)
    {
        if (inputWord < NetworkExample.HistoryLength)
        {
            return ProducedRowsIn(FirstInputRow, example.History[inputWord]);
        }

        // The input's given words are the middle of the window.
        int givenWord = inputWord - NetworkExample.HistoryLength;
        int placeInWindow = NetworkExample.Reach - InputReach + givenWord;
        return GivenRowsIn(FirstInputRow, example.Window[placeInWindow]);
    }

    /// <summary>The rows of a produced word as a candidate for the next word.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public WordRows ProducedCandidateRows(NetworkWord word) => ProducedRowsIn(FirstCandidateRow, word);

    /// <summary>The rows of a given word as a candidate to jump to.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public WordRows GivenCandidateRows(NetworkWord word) => GivenRowsIn(FirstCandidateRow, word);

    private static int IdOrUnknown(NetworkWord word, int wordsWithRows) =>
        word.Id < wordsWithRows ? word.Id : Vocabulary.Unknown;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static WordRows RowsInSide(int firstRow, NetworkWord word, int wordsWithRows) =>
        new(Word: firstRow + NetworkWord.Endings + IdOrUnknown(word, wordsWithRows), Ending: firstRow + word.Ending);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private WordRows GivenRowsIn(int table, NetworkWord word) => RowsInSide(table, word, GivenWords);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private WordRows ProducedRowsIn(int table, NetworkWord word) => RowsInSide(table + GivenRows, word, ProducedWords);
}
