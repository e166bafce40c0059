using Cluster.Engine.Models.Lexicons;
using Cluster.Engine.Primitives;

namespace Cluster.Engine.Systems.Phrase;

/// <summary>
/// Lists a lattice's paths with distinct target words, best first.
/// <para>
/// It is an A* search backwards from the complete hypothesis, so it grows the ends of paths, here called suffixes.
/// Every arc knows the best score of a path up to it, which makes the heuristic exact. Two suffixes that reach the same
/// hypothesis with the same orientation and the same words have the same completions, so the second is dropped there,
/// and duplicate translations cost almost nothing.
/// </para>
/// </summary>
internal sealed class BestPaths(Lattice lattice, OptionStore store)
{
    private const int NoSuffix = -1;

    // Sorted runs of arcs, one for each hypothesis and next orientation that a suffix has reached.
    private readonly Arena<RankedArc> _rankedArcs = new();

    // Where each of those runs lies, by NodeOf. A run that has not been made yet ends at 0.
    private readonly Arena<ArcRun> _runs = new();
    private readonly Arena<Suffix> _suffixes = new();
    private readonly PriorityQueue<int, Priority> _queue = new();

    // A hash of the node and the words of each suffix that has been followed.
    private readonly HashSet<ulong> _seen = [];

    /// <summary>Starts on the current lattice.</summary>
    public void Start()
    {
        _rankedArcs.Count = 0;
        _suffixes.Count = 0;
        _runs.Reset(ByOrientation.Count * lattice.Hypotheses.Count).Clear();
        _queue.Clear();
        _seen.Clear();

        // No phrase follows the complete hypothesis, so any orientation would do.
        ArcRun lastArcs = ArcsInto(lattice.CompleteHypothesis, Orientation.Monotone);
        Enqueue(new Suffix(lastArcs.Start, lastArcs.End, Rest: NoSuffix, PhraseHash.Empty, Loss: 0));
    }

    /// <summary>Fills in the next path's arcs from left to right and returns its score, or null at the end.</summary>
    public float? Next(List<int> arcs)
    {
        while (_queue.TryDequeue(out int suffix, out _))
        {
            int path = FollowBestArcs(suffix);
            if (path != NoSuffix)
            {
                ListArcs(path, arcs);

                // The first run that was made is that of the complete hypothesis.
                float bestScore = _rankedArcs[0].Score;
                return bestScore - _suffixes[path].Loss;
            }
        }

        return null;
    }

    /// <summary>A number for a hypothesis together with the orientation of the phrase after it.</summary>
    private static int NodeOf(int hypothesis, Orientation next) => (ByOrientation.Count * hypothesis) + (int)next;

    /// <summary>
    /// Extends a suffix by the best arcs back to the start, and queues the next best arc at each hypothesis on the way.
    /// Returns the suffix that is a whole path, or <see cref="NoSuffix"/> if it would repeat an earlier path's words.
    /// </summary>
    private int FollowBestArcs(int index)
    {
        while (true)
        {
            Suffix suffix = _suffixes[index];
            EnqueueRunnerUp(suffix);
            ref Arc arc = ref lattice.Arcs[_rankedArcs[suffix.First].Arc];
            ulong words = PrependWords(arc, suffix.WordsOfRest);
            bool isWholePath = arc.From == Lattice.EmptyHypothesis;

            // Whole paths are told apart by their words alone.
            int node = isWholePath ? 0 : NodeOf(arc.From, arc.Orientation);
            if (!_seen.Add(PhraseHash.Extend(words, node)))
            {
                return NoSuffix;
            }

            if (isWholePath)
            {
                return index;
            }

            ArcRun earlierArcs = ArcsInto(arc.From, arc.Orientation);
            _suffixes.Add() = new Suffix(earlierArcs.Start, earlierArcs.End, Rest: index, words, suffix.Loss);
            index = _suffixes.Count - 1;
        }
    }

    /// <summary>Queues the suffix that has the next best arc in place of this one's first, if there is one.</summary>
    private void EnqueueRunnerUp(in Suffix suffix)
    {
        int runnerUp = suffix.First + 1;
        if (runnerUp < suffix.RunEnd)
        {
            float extraLoss = _rankedArcs[suffix.First].Score - _rankedArcs[runnerUp].Score;
            Enqueue(suffix with { First = runnerUp, Loss = suffix.Loss + extraLoss });
        }
    }

    private void Enqueue(Suffix suffix)
    {
        int index = _suffixes.Count;
        _suffixes.Add() = suffix;
        _queue.Enqueue(index, new Priority(suffix.Loss, index));
    }

    private void ListArcs(int path, List<int> arcs)
    {
        arcs.Clear();
        for (int suffix = path; suffix != NoSuffix; suffix = _suffixes[suffix].Rest)
        {
            arcs.Add(_rankedArcs[_suffixes[suffix].First].Arc);
        }
    }

    /// <summary>Extends a hash of target words, which runs from right to left, by the words of an arc.</summary>
    private ulong PrependWords(in Arc arc, ulong hash)
    {
        ReadOnlySpan<int> words = store.WordsOf(store.Options[arc.Option]);
        for (int i = words.Length - 1; i >= 0; i--)
        {
            hash = PhraseHash.Extend(hash, words[i]);
        }

        return hash;
    }

    /// <summary>The arcs into a hypothesis, best first for the given orientation of the next phrase.</summary>
    private ArcRun ArcsInto(int hypothesis, Orientation next)
    {
        ref ArcRun run = ref _runs[NodeOf(hypothesis, next)];
        if (run.End > 0)
        {
            return run;
        }

        int start = _rankedArcs.Count;
        bool isComplete = hypothesis == lattice.CompleteHypothesis;
        int index = lattice.Hypotheses[hypothesis].LastArc;
        while (index != Arc.None)
        {
            ref Arc arc = ref lattice.Arcs[index];
            float nextScore = isComplete ? 0 : store.Options[arc.Option].NextScore[(int)next];
            _rankedArcs.Add() = new RankedArc(arc.Score + nextScore, index);
            index = arc.Previous;
        }

        _rankedArcs.Items[start..].Sort();
        run = new ArcRun(start, _rankedArcs.Count);
        return run;
    }

    /// <summary>
    /// An arc and the best score of a path through it. Higher scores sort first, and then older arcs.
    /// </summary>
    private readonly record struct RankedArc(float Score, int Arc) : IComparable<RankedArc>
    {
        public int CompareTo(RankedArc other)
        {
            if (Score == other.Score)
            {
                return Arc - other.Arc;
            }

            return Score > other.Score ? -1 : 1;
        }
    }

    private readonly record struct ArcRun(int Start, int End);

    /// <summary>The end of a path: one arc, and then a shorter suffix.</summary>
    /// <param name="First">The index of its first arc among the ranked arcs.</param>
    /// <param name="RunEnd">The end of the run of ranked arcs that could take the first one's place.</param>
    /// <param name="Rest">The suffix after the first arc.</param>
    /// <param name="WordsOfRest">A hash of the target words after the first arc.</param>
    /// <param name="Loss">How far the best path with this suffix falls short of the best path of all.</param>
    private readonly record struct Suffix(int First, int RunEnd, int Rest, ulong WordsOfRest, float Loss);

    /// <summary>The order of the queue: the least loss first, and then the older suffix.</summary>
    private readonly record struct Priority(float Loss, int Suffix) : IComparable<Priority>
    {
        public int CompareTo(Priority other)
        {
            int byLoss = Loss.CompareTo(other.Loss);
            return byLoss != 0 ? byLoss : Suffix.CompareTo(other.Suffix);
        }
    }
}
