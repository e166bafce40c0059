using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Cluster.Engine.Models;
using Cluster.Engine.Models.LanguageModels;
using Cluster.Engine.Primitives;

namespace Cluster.Engine.Systems.Stack.Decoding;

/// <summary>
/// Turns the best arrangements of a bracket into a <see cref="Lattice"/> of complete translations. It puts up to two
/// fillers, target words that translate nothing, into each gap between pieces, which also settles the length.
/// <para>
/// This is a beam search from left to right, so it can use the whole language model where the
/// <see cref="PieceArranger"/> had only bigrams. It therefore keeps only each arrangement's order of groups, and
/// chooses among each group's pieces again. All the arrangements compete in one beam, in which the hypotheses have the
/// same number of slots left, so a shorter arrangement joins in later. Hypotheses that have the same groups to come and
/// the same language model state are recombined.
/// </para>
/// </summary>
internal sealed class GapFiller(
    StackSystem system,
    SentenceScorer scorer,
    PieceStore store,
    BridgeScores bridges,
    JoinEstimator joins,
    Lattice lattice
)
{
    // With this many slots left, only the last piece and the edge remain.
    private const int LastPieceAndEdge = 2;

    // Every complete hypothesis has this recombination key, so the lattice ends in a single node.
    private const ulong CompleteKey = 0;

    private readonly NgramTrie _languageModel = system.Ngrams;
    private readonly Agenda<LatticeArc> _agenda = new();
    private readonly Dictionary<ulong, int> _nodeByKey = [];

    // The slots of each arrangement in turn, without its left edge.
    private readonly Arena<PendingSlot> _slots = new();

    private Pruning _pruning;

    /// <summary>How many hypotheses have been scored for this bracket.</summary>
    public int HypothesisCount { get; private set; }

    /// <summary>The weighted unigram score of the sentence's end, which an inner bracket does not have.</summary>
    private float RightEdgeEstimate =>
        joins.IsWholeSentence ? scorer.LanguageModelWeight * _languageModel.Unigram(Vocabulary.SentenceEnd).LogProb : 0;

    /// <summary>Replaces the lattice by that of the arranger's final arrangements.</summary>
    public void Fill(PieceArranger arranger, in Pruning pruning)
    {
        _pruning = pruning;
        HypothesisCount = 0;
        int mostSlots = AddStartNodes(arranger);
        int firstNewNode = lattice.Nodes.Count;
        for (int slotsLeft = mostSlots; slotsLeft > 0; slotsLeft--)
        {
            // Nothing can catch up after an inner bracket's last piece, so the narrower margin of substrings applies.
            bool endsSubstring = !joins.IsWholeSentence && slotsLeft <= LastPieceAndEdge;
            _agenda.Start(endsSubstring ? pruning.SubstringMargin : pruning.FillMargin, pruning.MostArcs);
            ExpandAll(firstNewNode, arranger.Arrangements, slotsLeft);
            firstNewNode = lattice.Nodes.Count;
            AddSurvivorsToLattice();
        }
    }

    /// <summary>Its pieces and its right edge.</summary>
    private static int SlotsToFill(in Arrangement arrangement) => arrangement.PieceCount + 1;

    /// <summary>
    /// Starts the lattice with node i for arrangement i, and returns the most slots that any has to fill.
    /// </summary>
    private int AddStartNodes(PieceArranger arranger)
    {
        lattice.Clear();
        _slots.Count = 0;
        uint state = joins.IsWholeSentence ? _languageModel.SentenceStart : NgramTrie.EmptyContext;
        int mostSlots = 0;
        foreach (ref readonly Arrangement arrangement in arranger.Arrangements)
        {
            int firstSlot = _slots.Count;
            AddPendingSlots(arranger.SlotsOf(arrangement)[1..]);
            lattice.Nodes.Add() = new LatticeNode(firstSlot, Piece.Edge, state, arrangement.DropScore, LatticeArc.None);
            mostSlots = Math.Max(mostSlots, SlotsToFill(arrangement));
        }

        return mostSlots;
    }

    /// <summary>Goes backwards, because each slot records what comes after it.</summary>
    private void AddPendingSlots(ReadOnlySpan<Slot> slots)
    {
        Span<PendingSlot> pending = _slots.Add(slots.Length);
        float futureScore = 0;
        ulong futureKey = 0;
        for (int i = slots.Length - 1; i >= 0; i--)
        {
            ref readonly Slot slot = ref slots[i];
            pending[i] = new PendingSlot(slot.Group, futureScore, futureKey);
            float estimate = slot.Piece == Piece.Edge ? RightEdgeEstimate : store.Pieces[slot.Piece].Estimate;
            futureScore += slot.Join.Closed + estimate;
            futureKey = SeededRandom.Mix(futureKey + (uint)slot.Group);
        }
    }

    /// <summary>
    /// Expands the nodes that the last step made, and the starts of the arrangements that join in here.
    /// </summary>
    private void ExpandAll(int firstNewNode, ReadOnlySpan<Arrangement> arrangements, int slotsLeft)
    {
        int limit = HypothesisCount + _pruning.MostHypothesesPerStep;
        for (int node = firstNewNode; node < lattice.Nodes.Count && HypothesisCount < limit; node++)
        {
            Expand(node);
        }

        for (int start = 0; start < arrangements.Length && HypothesisCount < limit; start++)
        {
            if (SlotsToFill(arrangements[start]) == slotsLeft)
            {
                Expand(start);
            }
        }
    }

    /// <summary>Offers the arcs from a node to each piece that can take its next slot.</summary>
    private void Expand(int nodeIndex)
    {
        LatticeNode node = lattice.Nodes[nodeIndex];
        int group = _slots[node.NextSlot].Group;
        if (group == Piece.Edge)
        {
            ReadOnlySpan<int> edgeTokens = joins.IsWholeSentence ? [Vocabulary.SentenceEnd] : [];
            OfferBridges(nodeIndex, Piece.Edge, edgeTokens, node.Score, RightEdgeEstimate);
            return;
        }

        Slice pieces = store.Groups[group].Pieces;
        float order = 0;
        for (int index = pieces.Start; index < pieces.End; index++)
        {
            // The order is scored again only if the piece starts from other source tokens, as a substring may.
            ref Piece piece = ref store.Pieces[index];
            if (index == pieces.Start || !piece.FirstWord.HasTokensOf(store.Pieces[index - 1].FirstWord))
            {
                order = joins.OrderScore(node.LastPiece, index);
            }

            float score = node.Score + order + piece.Score;
            OfferBridges(nodeIndex, index, store.TokensOf(piece.Tokens), score, piece.Estimate - piece.Score);
        }
    }

    /// <summary>
    /// Offers the arcs from a node to one piece, without and with fillers, that bigrams find promising.
    /// </summary>
    /// <param name="from">The index of the node.</param>
    /// <param name="piece">The index of the piece, or <see cref="Piece.Edge"/>.</param>
    /// <param name="tokens">The piece's tokens.</param>
    /// <param name="score">The score up to and with the piece, apart from the language model's for its tokens.</param>
    /// <param name="tokensEstimate">The language model's weighted score for the tokens with no context.</param>
    private void OfferBridges(int from, int piece, ReadOnlySpan<int> tokens, float score, float tokensEstimate)
    {
        ref LatticeNode node = ref lattice.Nodes[from];
        float optimistic = score + tokensEstimate + _slots[node.NextSlot].FutureScore + _pruning.NgramAllowance;
        int lastToken = joins.LastToken(node.LastPiece);

        // The gaps at the edges of an inner bracket are filled later, when the bracket has been placed.
        bool isAtInnerEdge = !joins.IsWholeSentence && (node.LastPiece == Piece.Edge || piece == Piece.Edge);
        float bestGain = isAtInnerEdge ? 0 : bridges.BestGain(lastToken, tokens[0]);
        if (optimistic + bestGain < _agenda.Threshold)
        {
            return;
        }

        var arc = new LatticeArc(from, piece, LatticeArc.None, LatticeArc.None, score, node.State);
        Offer(arc, tokens);
        if (!isAtInnerEdge)
        {
            OfferWithFillers(arc, lastToken, tokens, optimistic);
        }
    }

    /// <summary>
    /// Offers an arc again with each one or two fillers whose bigrams, added to <paramref name="optimistic"/>, reach
    /// the threshold. Vector code rules most fillers out at once. That is safe because the threshold only rises, and
    /// for the same reason each of the others is checked again when its turn comes.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void OfferWithFillers(in LatticeArc arc, int lastToken, ReadOnlySpan<int> tokens, float optimistic)
    {
        ReadOnlySpan<float> intoFiller = bridges.FillerAfter(lastToken);
        ReadOnlySpan<float> bestPathTo = bridges.BestPathToFiller(lastToken);
        ReadOnlySpan<float> outOfFiller = bridges.GainAfterFiller(tokens[0]);
        uint seconds = bridges.FillersReaching(_agenda.Threshold, optimistic, bestPathTo, outOfFiller, end: 0);
        while (seconds != 0)
        {
            short second = TakeLowest(ref seconds);
            float intoPiece = outOfFiller[second];
            if (optimistic + bestPathTo[second] + intoPiece < _agenda.Threshold)
            {
                continue;
            }

            if (optimistic + intoFiller[second] + intoPiece >= _agenda.Threshold)
            {
                Offer(arc.WithFillers(LatticeArc.None, second), tokens);
            }

            ReadOnlySpan<float> intoSecond = bridges.FillerAfterFiller(second);
            uint firsts = bridges.FillersReaching(_agenda.Threshold, optimistic, intoFiller, intoSecond, intoPiece);
            while (firsts != 0)
            {
                short first = TakeLowest(ref firsts);
                if (optimistic + intoFiller[first] + intoSecond[first] + intoPiece >= _agenda.Threshold)
                {
                    Offer(arc.WithFillers(first, second), tokens);
                }
            }
        }
    }

    /// <summary>Removes the lowest filler from a set that has a bit for each, and returns it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static short TakeLowest(ref uint fillers)
    {
        short lowest = (short)uint.TrailingZeroCount(fillers);
        fillers &= fillers - 1;
        return lowest;
    }

    /// <summary>
    /// Adds to an arc's score its fillers and the language model's exact score for them and the piece's tokens, and
    /// puts it on the agenda if it is good enough. The arc comes with the state of the node that it leaves.
    /// </summary>
    private void Offer(LatticeArc arc, ReadOnlySpan<int> tokens)
    {
        HypothesisCount++;
        uint state = arc.State;
        float score = arc.Score;
        float logProb = 0;
        ReadOnlySpan<int> fillers = [arc.FirstFiller, arc.SecondFiller];
        foreach (int filler in fillers)
        {
            if (filler != LatticeArc.None)
            {
                score += bridges.ScoreOf(filler);
                logProb += _languageModel.Score(ref state, bridges.TokenOf(filler));
            }
        }

        logProb += _languageModel.Score(ref state, tokens);
        score += scorer.LanguageModelWeight * logProb;
        ref PendingSlot slot = ref _slots[lattice.Nodes[arc.From].NextSlot];
        float scoreWithFuture = score + slot.FutureScore;
        if (scoreWithFuture >= _agenda.Threshold)
        {
            ulong recombinationKey = arc.Piece == Piece.Edge ? CompleteKey : slot.FutureKey + state;
            _agenda.Add(scoreWithFuture, recombinationKey, arc with { Score = score, State = state });
        }
    }

    /// <summary>Adds the arcs that survive pruning, with one new node for all those that have the same key.</summary>
    private void AddSurvivorsToLattice()
    {
        _nodeByKey.Clear();
        foreach (ref readonly Agenda<LatticeArc>.Entry entry in _agenda.Prune())
        {
            LatticeArc arc = entry.Item;
            ref int node = ref CollectionsMarshal.GetValueRefOrAddDefault(_nodeByKey, entry.Key, out bool exists);
            if (!exists)
            {
                node = lattice.Nodes.Count;
                int nextSlot = lattice.Nodes[arc.From].NextSlot + 1;
                lattice.Nodes.Add() = new LatticeNode(nextSlot, arc.Piece, arc.State, arc.Score, LatticeArc.None);
            }

            lattice.AddArc(arc, node);
        }
    }

    /// <summary>A slot of an arrangement, which a piece is still to take.</summary>
    /// <param name="Group">The group from which that piece comes, or <see cref="Piece.Edge"/>.</param>
    /// <param name="FutureScore">The arranger's estimate for all the slots after it.</param>
    /// <param name="FutureKey">A hash of the groups of those slots.</param>
    private readonly record struct PendingSlot(int Group, float FutureScore, ulong FutureKey);
}
