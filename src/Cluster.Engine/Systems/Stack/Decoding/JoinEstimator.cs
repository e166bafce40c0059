using Cluster.Engine.Models;
using Cluster.Engine.Systems.Stack.IbmModels;

namespace Cluster.Engine.Systems.Stack.Decoding;

/// <summary>What a piece gains over its <see cref="Piece.Estimate"/> by following a certain other piece.</summary>
/// <param name="Open">The gain while more pieces may still come between the two.</param>
/// <param name="Closed">The gain once only fillers can.</param>
internal readonly record struct Join(float Open, float Closed)
{
    public float Score(bool isOpen) => isOpen ? Open : Closed;
}

/// <summary>
/// Estimates how well one piece follows another, for a search that does not yet know the words around them. A join has
/// two parts: what the language model gains, by the bigrams of <see cref="BridgeScores"/>, and what the channel thinks
/// of the jump between their sources. Pieces are given by index, and either may be <see cref="Piece.Edge"/>.
/// </summary>
internal sealed class JoinEstimator(StackSystem system, SentenceScorer scorer, PieceStore store, BridgeScores bridges)
{
    // An open join may yet close as it is, so it gets a share of what its words would gain. It also gets a little, in
    // nats, for what may come between them. Both were chosen on dev sets.
    private const float OpenShareOfGain = 0.5f;
    private const float OpenBonus = 0.2f;

    /// <summary>
    /// Whether the edges are the sentence's. What lies beyond those of an inner bracket is not known.
    /// </summary>
    public bool IsWholeSentence { get; set; }

    public Join Between(int left, int right)
    {
        bool isAtEdge = left == Piece.Edge || right == Piece.Edge;
        if (isAtEdge && !IsWholeSentence)
        {
            return default;
        }

        int rightToken = right == Piece.Edge ? Vocabulary.SentenceEnd : store.Pieces[right].FirstToken;
        float wordGain = bridges.BestGain(LastToken(left), rightToken);
        float order = OrderScore(left, right);

        // Nothing that comes between the pieces can undo a jump back in the source, so an open join pays for that too.
        bool jumpsBack = !isAtEdge && store.Pieces[right].FirstWord.First < store.Pieces[left].LastWord.First;
        float open =
            (OpenShareOfGain * Math.Max(0, wordGain))
            + (OpenBonus * scorer.Weights[StackFeatures.LanguageModel])
            + (jumpsBack ? order : 0);
        return new Join(open, Closed: wordGain + order);
    }

    /// <summary>The language model's id of the token that precedes whatever follows a piece or the left edge.</summary>
    public int LastToken(int piece) => piece == Piece.Edge ? Vocabulary.SentenceStart : store.Pieces[piece].LastToken;

    /// <summary>The channel's part of a closed join, weighted.</summary>
    public float OrderScore(int left, int right)
    {
        if (right == Piece.Edge || (left == Piece.Edge && !IsWholeSentence))
        {
            return 0;
        }

        Cept previous = left == Piece.Edge ? Cept.SentenceStart : store.Pieces[left].LastWord;
        float jump = system.Channel.EstimateJump(previous, store.Pieces[right].FirstWord, scorer.SourceIds);
        return scorer.Weights[StackFeatures.Order] * jump;
    }
}
