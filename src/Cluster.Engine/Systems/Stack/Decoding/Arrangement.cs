namespace Cluster.Engine.Systems.Stack.Decoding;

/// <summary>
/// A hypothesis of the <see cref="PieceArranger"/>: some of a bracket's pieces in their target order. Its scores
/// include the future scores of the uncovered tokens, and are counted from that of the empty arrangement.
/// </summary>
/// <param name="Covered">
/// The tokens that its pieces translate, those that were dropped, and the two just outside the bracket.
/// </param>
/// <param name="Slots">
/// Its slots, which <see cref="PieceArranger.SlotsOf"/> gives. The first and last are edges.
/// </param>
/// <param name="ScoreWithoutJoins">Its score apart from the joins, which change as more tokens are covered.</param>
/// <param name="DropScore">The sum of the scores of dropping its dropped tokens.</param>
/// <param name="Score">Its score with the joins, by which it competes.</param>
/// <param name="OrderKey">A hash that is equal for arrangements that have the same groups in the same order.</param>
internal readonly record struct Arrangement(
    TokenSet Covered,
    Slice Slots,
    float ScoreWithoutJoins,
    float DropScore,
    float Score,
    ulong OrderKey
)
{
    /// <summary>How many of the slots are edges.</summary>
    public const int EdgeSlots = 2;

    public int PieceCount => Slots.Count - EdgeSlots;
}

/// <summary>A piece in an <see cref="Arrangement"/>, or one of its two edges.</summary>
/// <param name="Piece">The index of the piece, or <see cref="Decoding.Piece.Edge"/>.</param>
/// <param name="Group">The index of the piece's group, or <see cref="Decoding.Piece.Edge"/>.</param>
/// <param name="First">The position of the first source token that it translates.</param>
/// <param name="Last">The position of the last.</param>
/// <param name="Join">Its join to the slot before it.</param>
internal readonly record struct Slot(int Piece, int Group, int First, int Last, Join Join)
{
    /// <summary>An edge, which stands for the source position just outside the bracket.</summary>
    public static Slot EdgeAt(int position) =>
        new(Decoding.Piece.Edge, Decoding.Piece.Edge, position, position, default);
}
