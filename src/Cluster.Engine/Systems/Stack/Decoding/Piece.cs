using Cluster.Engine.Systems.Stack.IbmModels;

namespace Cluster.Engine.Systems.Stack.Decoding;

/// <summary>A target word as a translation of certain tokens of one sentence, or as a filler.</summary>
/// <param name="Cept">The word and the source positions that it translates.</param>
/// <param name="Tokens">Its ids for the language model, in <see cref="PieceStore.Tokens"/>.</param>
/// <param name="Inverse">Its value of <see cref="StackFeatures.Inverse"/>.</param>
/// <param name="Direct">Its value of <see cref="StackFeatures.Direct"/>.</param>
/// <param name="Insertion">Its value of <see cref="StackFeatures.Insertion"/>, which only a filler has.</param>
internal readonly record struct TargetWord(Cept Cept, Slice Tokens, float Inverse, float Direct, float Insertion);

/// <summary>
/// What search places as a whole: one target word, or a translation of a bracket, which Wu and Ng call a substring. It
/// neither starts nor ends with a filler.
/// </summary>
/// <param name="Words">Its words, in <see cref="PieceStore.WordLists"/>.</param>
/// <param name="Tokens">Their ids for the language model, in <see cref="PieceStore.Tokens"/>.</param>
/// <param name="FirstWord">Its first word, on which the score of its place after another piece depends.</param>
/// <param name="LastWord">Its last word, on which the score of the next piece's place depends.</param>
/// <param name="Score">Its weighted score without the language model, with an estimate for its place.</param>
/// <param name="Estimate">That score, plus the language model's for its words with no context.</param>
internal readonly record struct Piece(
    Slice Words,
    Slice Tokens,
    Cept FirstWord,
    Cept LastWord,
    float Score,
    float Estimate
)
{
    /// <summary>Stands for the edge of the sentence or bracket, in place of the index of a piece or a group.</summary>
    public const int Edge = -1;

    /// <summary>The index of its group in <see cref="PieceStore.Groups"/>.</summary>
    public int Group { get; init; }

    /// <summary>The first of its <see cref="Tokens"/>.</summary>
    public int FirstToken { get; init; }

    /// <summary>The last of its <see cref="Tokens"/>.</summary>
    public int LastToken { get; init; }

    /// <summary>
    /// Whether a better piece of its group has the same first and last word. Bigrams at their edges cannot tell the two
    /// apart, so the <see cref="PieceArranger"/> skips this one, and only the <see cref="GapFiller"/> tries it.
    /// </summary>
    public bool IsVariant { get; init; }
}

/// <summary>The pieces that translate the same source tokens, and so are alternatives to each other.</summary>
/// <param name="First">The position of the first of those tokens.</param>
/// <param name="Last">The position of the last.</param>
/// <param name="Tokens">The positions of all of them, which need not be contiguous.</param>
/// <param name="Pieces">The pieces, best first, in <see cref="PieceStore.Pieces"/>.</param>
/// <param name="FutureScore">The best score that the tokens can expect while they are not covered.</param>
internal readonly record struct PieceGroup(int First, int Last, TokenSet Tokens, Slice Pieces, float FutureScore);
