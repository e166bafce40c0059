using System.Runtime.InteropServices;
using Cluster.Engine.Models;
using Cluster.Engine.Models.LanguageModels;
using Cluster.Engine.Primitives;

namespace Cluster.Engine.Systems.Stack;

/// <summary>
/// The last step: fills the gaps of the best arrangements with words that no source token calls for, which also settles
/// the length. It goes from left to right, so it can ask the whole language model where arranging had only bigrams,
/// and it lets that choose again among the pieces for each place. Arrangements compete, in step by the slots that remain.
/// </summary>
internal sealed class GapFiller(
    StackSystem system,
    Sentence sentence,
    Pieces pieces,
    Bridges bridges,
    Joins joins,
    Lattice lattice
)
{
    private readonly NgramTrie _languageModel = system.LanguageModel;
    private readonly Agenda<Arc> _agenda = new();
    private readonly Arena<Place> _places = new();
    private readonly Dictionary<ulong, int> _nodeOf = [];
    private Pruning _pruning;

    /// <summary>The hypotheses made, which the caller resets.</summary>
    public int Nodes { get; set; }

    /// <summary>Makes the lattice.</summary>
    public void Fill(Arranger arranger, in Pruning pruning)
    {
        _pruning = pruning;
        lattice.Nodes.Count = lattice.Arcs.Count = _places.Count = 0;
        int longest = 0;
        foreach (ref readonly Arrangement arrangement in arranger.Arrangements)
        {
            uint state = joins.AtTop ? _languageModel.SentenceStart : NgramTrie.EmptyContext;
            lattice.Nodes.Add() = new Node(
                AddPlaces(arranger.Slots(arrangement)),
                Joins.Edge,
                state,
                arrangement.Dropped,
                Arc.None
            );
            longest = Math.Max(longest, arrangement.Slots.Count - 1);
        }

        for (int remaining = longest, first = lattice.Nodes.Count; remaining > 0; remaining--)
        {
            // Only its edge follows a bracket's last piece, so what lags there by more than a substring may is of no use.
            _agenda.Start(
                !joins.AtTop && remaining <= 2 ? pruning.SubstringWidth : pruning.FillWidth,
                pruning.Arcs,
                int.MaxValue
            );
            int limit = Nodes + pruning.NodesPerStep;
            for (int node = first; node < lattice.Nodes.Count && Nodes < limit; node++)
            {
                Expand(node);
            }

            for (int node = 0; node < arranger.Arrangements.Length && Nodes < limit; node++)
            {
                if (arranger.Arrangements[node].Slots.Count - 1 == remaining)
                {
                    Expand(node);
                }
            }

            first = lattice.Nodes.Count;
            Merge();
        }
    }

    /// <summary>Adds a place for each slot after the first edge, and returns the index of the first.</summary>
    private int AddPlaces(ReadOnlySpan<Slot> slots)
    {
        Span<Place> places = _places.Add(slots.Length - 1);
        (float future, ulong key) = (0, 0);
        for (int i = slots.Length - 1; i > 0; i--)
        {
            places[i - 1] = new Place(slots[i].Choice, future, key);
            future +=
                slots[i].Join.Closed
                + (slots[i].Piece == Joins.Edge ? EndEstimate : pieces.All[slots[i].Piece].Estimate);
            key = SeededRandom.Mix(key + (uint)slots[i].Choice);
        }

        return _places.Count - places.Length;
    }

    private float EndEstimate =>
        joins.AtTop ? sentence.LanguageModelWeight * _languageModel.Unigram(Vocabulary.SentenceEnd).LogProb : 0;

    private void Expand(int index)
    {
        Node node = lattice.Nodes[index];
        Place place = _places[node.Next];
        if (place.Choice == Joins.Edge)
        {
            Bridge(index, Joins.Edge, node.Score, EndEstimate, joins.AtTop ? [Vocabulary.SentenceEnd] : []);
            return;
        }

        Slice choices = pieces.Choices[place.Choice].Pieces;
        float order = 0;
        for (int i = choices.Start; i < choices.End; i++)
        {
            // The words of one choice have the same source, and substrings may start with different tokens.
            ref Piece piece = ref pieces.All[i];
            order =
                i > choices.Start
                && (piece.Head.First, piece.Head.Mask) == (pieces.All[i - 1].Head.First, pieces.All[i - 1].Head.Mask)
                    ? order
                    : joins.Order(node.Piece, i);
            Bridge(
                index,
                i,
                node.Score + order + piece.Score,
                piece.Estimate - piece.Score,
                pieces.TokensOf(piece.Tokens)
            );
        }
    }

    /// <summary>Tries the ways from a node to a piece that bigrams find promising. <paramref name="alone"/> is its language model score with no context.</summary>
    private void Bridge(int from, int piece, float score, float alone, ReadOnlySpan<int> tokens)
    {
        ref Node node = ref lattice.Nodes[from];
        float hope = score + alone + _places[node.Next].Future + _pruning.FillSlack;
        int last = joins.LastToken(node.Piece);

        // The gaps at the edges of a bracket are filled when it is placed.
        bool atEdge = !joins.AtTop && (node.Piece == Joins.Edge || piece == Joins.Edge);
        if (hope + (atEdge ? 0 : bridges.Gain(last, tokens[0])) < _agenda.Threshold)
        {
            return;
        }

        Offer(new Arc(from, piece, Arc.None, Arc.None, score, node.State), tokens);
        if (atEdge)
        {
            return;
        }

        ReadOnlySpan<float> after = bridges.After(last),
            reach = bridges.Reach(last),
            before = bridges.Before(tokens[0]);

        // The threshold only rises, so a filler that is ruled out now stays so.
        for (
            uint seconds = bridges.Reaching(hope, reach, before, 0, _agenda.Threshold);
            seconds != 0;
            seconds &= seconds - 1
        )
        {
            short second = (short)uint.TrailingZeroCount(seconds);
            if (hope + reach[second] + before[second] < _agenda.Threshold)
            {
                continue;
            }

            if (hope + after[second] + before[second] >= _agenda.Threshold)
            {
                Offer(new Arc(from, piece, Arc.None, second, score, node.State), tokens);
            }

            ReadOnlySpan<float> steps = bridges.StepsTo(second);
            for (
                uint firsts = bridges.Reaching(hope, after, steps, before[second], _agenda.Threshold);
                firsts != 0;
                firsts &= firsts - 1
            )
            {
                short first = (short)uint.TrailingZeroCount(firsts);
                if (hope + after[first] + steps[first] + before[second] >= _agenda.Threshold)
                {
                    Offer(new Arc(from, piece, first, second, score, node.State), tokens);
                }
            }
        }
    }

    /// <summary>Completes the score and state of an arc, which has neither its fillers nor the language model yet.</summary>
    private void Offer(Arc arc, ReadOnlySpan<int> tokens)
    {
        Nodes++;
        (uint state, float score, float logProb) = (arc.State, arc.Score, 0);
        foreach (int filler in (ReadOnlySpan<int>)[arc.FirstFiller, arc.SecondFiller])
        {
            if (filler != Arc.None)
            {
                score += bridges.Cost(filler);
                logProb += _languageModel.Score(ref state, bridges.Token(filler));
            }
        }

        score += sentence.LanguageModelWeight * (logProb + _languageModel.Score(ref state, tokens));
        ref Place place = ref _places[lattice.Nodes[arc.From].Next];
        if (score + place.Future >= _agenda.Threshold)
        {
            _agenda.Add(
                score + place.Future,
                arc.Piece == Joins.Edge ? 0 : place.Key + state,
                arc with
                {
                    Score = score,
                    State = state,
                }
            );
        }
    }

    private void Merge()
    {
        _nodeOf.Clear();
        foreach (ref readonly Agenda<Arc>.Entry entry in _agenda.Prune())
        {
            Arc arc = entry.Item;
            ref int index = ref CollectionsMarshal.GetValueRefOrAddDefault(_nodeOf, entry.Key, out bool known);
            if (!known)
            {
                index = lattice.Nodes.Count;
                var made = new Node(lattice.Nodes[arc.From].Next + 1, arc.Piece, arc.State, arc.Score, Arc.None);
                lattice.Nodes.Add() = made;
            }

            ref Node node = ref lattice.Nodes[index];
            lattice.Arcs.Add() = arc with { Previous = node.LastArc };
            (node.Score, node.LastArc) = (Math.Max(node.Score, arc.Score), lattice.Arcs.Count - 1);
        }
    }

    /// <summary>A slot of an arrangement, with the estimate for the slots after it and a hash of their choices.</summary>
    private readonly record struct Place(int Choice, float Future, ulong Key);
}
