using Cluster.Engine.Models;
using Cluster.Engine.Systems.Stack.IbmModels;

namespace Cluster.Engine.Systems.Stack;

/// <summary>What a piece gains over its estimate by following another: while more may come between them, and once nothing will.</summary>
internal readonly record struct Join(float Open, float Closed);

/// <summary>Estimates the joins between pieces, and between a piece and an edge of the sentence or bracket.</summary>
internal sealed class Joins(StackSystem system, Sentence sentence, Pieces pieces, Bridges bridges)
{
    /// <summary>Stands for a piece at either edge.</summary>
    public const int Edge = -1;

    // An open join may yet close as it is, so it gets a part of what its words gain. Chosen on dev sets.
    private const float OpenShare = 0.5f,
        OpenHope = 0.2f;

    /// <summary>Whether the edges are the sentence's. What lies beyond those of a bracket is not known.</summary>
    public bool AtTop { get; set; }

    public Join Between(int left, int right)
    {
        if (!AtTop && (left == Edge || right == Edge))
        {
            return default;
        }

        float words = bridges.Gain(
            LastToken(left),
            right == Edge ? Vocabulary.SentenceEnd : pieces.All[right].FirstToken
        );
        float order = Order(left, right);

        // Nothing that comes between them can undo a jump back.
        bool back = left != Edge && right != Edge && pieces.All[right].Head.First < pieces.All[left].Tail.First;
        return new Join(
            (OpenShare * Math.Max(0, words))
                + (OpenHope * sentence.Weights[StackFeatures.LanguageModel])
                + (back ? order : 0),
            words + order
        );
    }

    public int LastToken(int piece) => piece == Edge ? Vocabulary.SentenceStart : pieces.All[piece].LastToken;

    /// <summary>The channel's part of a closed join.</summary>
    public float Order(int left, int right) =>
        right == Edge || (left == Edge && !AtTop)
            ? 0
            : sentence.Weights[StackFeatures.Order]
                * system.Channel.Jump(
                    left == Edge ? Cept.Start : pieces.All[left].Tail,
                    pieces.All[right].Head,
                    sentence.Ids
                );
}
