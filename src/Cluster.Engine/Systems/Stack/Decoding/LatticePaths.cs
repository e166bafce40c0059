using Cluster.Engine.Primitives;
using Cluster.Engine.Systems.Stack.IbmModels;

namespace Cluster.Engine.Systems.Stack.Decoding;

/// <summary>
/// Lists the paths of a <see cref="Lattice"/> best first, by A* search backwards from its final node. Each node knows
/// the score of its best path from a start, which is an exact heuristic. So a suffix that leaves the queue is simply
/// completed along the best arcs, and the other arcs that it passes are queued as suffixes of later paths.
/// </summary>
internal sealed class LatticePaths(Lattice lattice, PieceStore store)
{
    private const int NoSuffix = -1;

    private readonly Arena<Suffix> _suffixes = new();
    private readonly PriorityQueue<int, QueueOrder> _queue = new();
    private readonly HashSet<ulong> _seen = [];
    private bool _skipsRepeats;

    /// <summary>Starts the list.</summary>
    /// <param name="skipRepeats">Whether to leave out most of the paths that have the words of an earlier one.</param>
    public void Start(bool skipRepeats)
    {
        _skipsRepeats = skipRepeats;
        _suffixes.Count = 0;
        _queue.Clear();
        _seen.Clear();
        int best = ExtendBackwards(lattice.FinalNode, rest: NoSuffix, hashOfRest: 0, loss: 0);
        _queue.Enqueue(best, new QueueOrder(Loss: 0, Age: 0));
    }

    /// <summary>Reads the next path, if there is one.</summary>
    /// <param name="words">Receives its words, as indexes into <see cref="PieceStore.Words"/>.</param>
    /// <param name="score">Its score in the lattice.</param>
    public bool TryNext(List<int> words, out float score)
    {
        while (_queue.TryDequeue(out int suffix, out _))
        {
            int path = Complete(suffix, scratch: words);
            if (path == NoSuffix)
            {
                continue;
            }

            words.Clear();
            for (int rest = path; rest != NoSuffix; rest = _suffixes[rest].Rest)
            {
                AddWords(lattice.Arcs[_suffixes[rest].Arc], words);
            }

            score = lattice.Nodes[lattice.FinalNode].Score - _suffixes[path].Loss;
            return true;
        }

        score = 0;
        return false;
    }

    /// <summary>
    /// Follows the best arcs from a suffix back to a start, and returns the whole path unless it is a repeat.
    /// </summary>
    private int Complete(int suffixIndex, List<int> scratch)
    {
        while (true)
        {
            Suffix suffix = _suffixes[suffixIndex];
            ref LatticeArc arc = ref lattice.Arcs[suffix.Arc];
            ulong hash = HashWords(arc, suffix.HashOfRest, scratch);
            bool isComplete = lattice.Nodes[arc.From].IsStart;

            // Suffixes that leave a node with the same words have the same completions, and the first was the best.
            // All the start nodes count as one.
            uint node = isComplete ? 0 : (uint)arc.From;
            if (_skipsRepeats && !_seen.Add(SeededRandom.Mix(hash + node)))
            {
                return NoSuffix;
            }

            if (isComplete)
            {
                return suffixIndex;
            }

            suffixIndex = ExtendBackwards(arc.From, suffixIndex, hash, suffix.Loss);
        }
    }

    /// <summary>
    /// Puts each arc into a node before a suffix. It returns the best of the results, and queues the others.
    /// </summary>
    private int ExtendBackwards(int nodeIndex, int rest, ulong hashOfRest, float loss)
    {
        ref LatticeNode node = ref lattice.Nodes[nodeIndex];
        int best = NoSuffix;
        for (int arc = node.LastArc; arc != LatticeArc.None; arc = lattice.Arcs[arc].PreviousArc)
        {
            float arcScore = lattice.Arcs[arc].Score;
            float totalLoss = loss + (node.Score - arcScore);
            int suffix = _suffixes.Count;
            _suffixes.Add() = new Suffix(arc, rest, hashOfRest, totalLoss);
            if (best == NoSuffix && arcScore == node.Score)
            {
                best = suffix;
            }
            else
            {
                _queue.Enqueue(suffix, new QueueOrder(totalLoss, Age: _suffixes.Count));
            }
        }

        return best;
    }

    /// <summary>Extends the hash of the words after an arc by the arc's own, from right to left.</summary>
    private ulong HashWords(in LatticeArc arc, ulong hash, List<int> scratch)
    {
        scratch.Clear();
        AddWords(arc, scratch);
        for (int i = scratch.Count - 1; i >= 0; i--)
        {
            // All copied words have one id, so their positions tell them apart.
            Cept cept = store.Words[scratch[i]].Cept;
            int identity = cept.IsCopy ? ~cept.First : cept.Word;
            hash = SeededRandom.Mix(hash + (uint)identity);
        }

        return hash;
    }

    private void AddWords(in LatticeArc arc, List<int> words)
    {
        if (arc.FirstFiller != LatticeArc.None)
        {
            words.Add(arc.FirstFiller);
        }

        if (arc.SecondFiller != LatticeArc.None)
        {
            words.Add(arc.SecondFiller);
        }

        if (arc.Piece != Piece.Edge)
        {
            words.AddRange(store.WordsOf(store.Pieces[arc.Piece]));
        }
    }

    /// <summary>A path from some node to the final one, as a linked list of arcs.</summary>
    /// <param name="Arc">Its first arc.</param>
    /// <param name="Rest">The suffix after that arc, or <see cref="NoSuffix"/>.</param>
    /// <param name="HashOfRest">A hash of the words after that arc.</param>
    /// <param name="Loss">How far its best completion falls short of the lattice's best path.</param>
    private readonly record struct Suffix(int Arc, int Rest, ulong HashOfRest, float Loss);

    /// <summary>The least loss leaves the queue first, and among equals the suffix that was made first.</summary>
    private readonly record struct QueueOrder(float Loss, int Age) : IComparable<QueueOrder>
    {
        public int CompareTo(QueueOrder other)
        {
            int byLoss = Loss.CompareTo(other.Loss);
            return byLoss != 0 ? byLoss : Age.CompareTo(other.Age);
        }
    }
}
