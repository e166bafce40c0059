using Cluster.Engine.Primitives;

namespace Cluster.Engine.Systems.Stack;

/// <summary>Up to two fillers and then a piece, or the edge, with the best score of a path that ends so.</summary>
internal readonly record struct Arc(int From, int Piece, short FirstFiller, short SecondFiller, float Score, uint State)
{
    public const int None = -1;

    /// <summary>The arc into the same node that was added before this one.</summary>
    public int Previous { get; init; }
}

/// <summary>The partial translations that have the same language model state, and the same choices to come.</summary>
/// <param name="Next">The slot to come, as <see cref="GapFiller"/> numbers them.</param>
/// <param name="Piece">The last piece of the best of them.</param>
/// <param name="State">Of the language model.</param>
/// <param name="Score">Of the best of them.</param>
/// <param name="LastArc">The newest arc into it, or none at a start.</param>
internal record struct Node(int Next, int Piece, uint State, float Score, int LastArc);

/// <summary>
/// The translations of one bracket, which end in its last node. It lists them best first by A* search backwards, for
/// which the forward scores are an exact heuristic. Partial paths that reach a node with the same words have the same
/// completions, so all but the first can be dropped there.
/// </summary>
internal sealed class Lattice(Pieces pieces)
{
    private readonly Arena<Step> _steps = new();
    private readonly PriorityQueue<int, (float Loss, int Step)> _queue = new();
    private readonly HashSet<ulong> _seen = [];
    private bool _distinct;

    public Arena<Node> Nodes { get; } = new();

    public Arena<Arc> Arcs { get; } = new();

    /// <summary>Starts to list paths. With <paramref name="distinct"/>, most of those that repeat an earlier one's words are left out.</summary>
    public void StartPaths(bool distinct)
    {
        _distinct = distinct;
        _steps.Count = 0;
        _queue.Clear();
        _seen.Clear();
        _queue.Enqueue(Branch(Nodes.Count - 1, Arc.None, 0, 0), (0, 0));
    }

    /// <summary>Fills in the next path's words and returns its score, or null if there are no more.</summary>
    public float? NextPath(List<int> words)
    {
        while (_queue.TryDequeue(out int index, out _))
        {
            while (true)
            {
                Step step = _steps[index];
                ref Arc arc = ref Arcs[step.Arc];
                words.Clear();
                AddWords(arc, words);
                ulong hash = step.TokensAfter;
                for (int i = words.Count - 1; i >= 0; i--)
                {
                    // Copied words may all be unknown to the language model, and still differ.
                    ref TargetWord word = ref pieces.Words[words[i]];
                    hash = SeededRandom.Mix(
                        hash + (uint)(word.Cept.Word == IbmModels.Cept.Copied ? ~word.Cept.First : word.Cept.Word)
                    );
                }

                bool atStart = Nodes[arc.From].LastArc == Arc.None;
                if (_distinct && !_seen.Add(SeededRandom.Mix(hash + (atStart ? 0 : (uint)arc.From))))
                {
                    break;
                }

                if (atStart)
                {
                    for (index = step.Later; index != Arc.None; index = _steps[index].Later)
                    {
                        AddWords(Arcs[_steps[index].Arc], words);
                    }

                    return Nodes[Nodes.Count - 1].Score - step.Loss;
                }

                index = Branch(arc.From, index, hash, step.Loss);
            }
        }

        return null;
    }

    /// <summary>Queues the ways into a node, but for the best, whose step it returns.</summary>
    private int Branch(int node, int later, ulong tokensAfter, float loss)
    {
        int best = Arc.None;
        for (int arc = Nodes[node].LastArc; arc != Arc.None; arc = Arcs[arc].Previous)
        {
            Step step = _steps.Add() = new Step(arc, later, tokensAfter, loss + (Nodes[node].Score - Arcs[arc].Score));
            if (best == Arc.None && Arcs[arc].Score == Nodes[node].Score)
            {
                best = _steps.Count - 1;
            }
            else
            {
                _queue.Enqueue(_steps.Count - 1, (step.Loss, _steps.Count));
            }
        }

        return best;
    }

    private void AddWords(in Arc arc, List<int> words)
    {
        if (arc.FirstFiller != Arc.None)
        {
            words.Add(arc.FirstFiller);
        }

        if (arc.SecondFiller != Arc.None)
        {
            words.Add(arc.SecondFiller);
        }

        if (arc.Piece != Joins.Edge)
        {
            words.AddRange(pieces.WordsOf(pieces.All[arc.Piece]));
        }
    }

    /// <summary>An arc chosen on the way back, the step to its right, and how far the best completion falls short of the best path.</summary>
    private readonly record struct Step(int Arc, int Later, ulong TokensAfter, float Loss);
}
