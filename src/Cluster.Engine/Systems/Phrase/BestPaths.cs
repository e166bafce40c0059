using Cluster.Engine.Models.Lexicons;
using Cluster.Engine.Primitives;

namespace Cluster.Engine.Systems.Phrase;

/// <summary>
/// Lists a lattice's paths with distinct words, best first, by A* search backwards from the complete hypothesis.
/// The forward scores are an exact heuristic. Two partial paths that reach the same hypothesis with the same orientation
/// and the same words have the same completions, so the second is dropped there, and duplicates cost almost nothing.
/// </summary>
internal sealed class BestPaths(Lattice lattice, OptionStore store)
{
    private const int None = -1;

    private readonly Arena<Choice> _choices = new();
    private readonly Arena<Range> _choicesOf = new();
    private readonly Arena<Step> _steps = new();
    private readonly PriorityQueue<int, (float Loss, int Step)> _queue = new();
    private readonly HashSet<ulong> _seen = [];

    /// <summary>Starts on the current lattice.</summary>
    public void Start()
    {
        _choices.Count = _steps.Count = 0;
        _choicesOf.Reset(3 * lattice.Hypotheses.Count).Clear();
        _queue.Clear();
        _seen.Clear();
        Range last = ChoicesInto(lattice.Hypotheses.Count - 1, Orientation.Monotone);
        Enqueue(new Step(last.Start.Value, last.End.Value, None, PhraseHash.Empty, 0));
    }

    /// <summary>Fills in the next path's arcs from left to right and returns its score, or null if there are no more.</summary>
    public float? Next(List<int> arcs)
    {
        while (_queue.TryDequeue(out int index, out _))
        {
            // Follow the best arcs to the start, leaving the next best at each hypothesis in the queue.
            while (true)
            {
                Step step = _steps[index];
                if (step.Choice + 1 < step.ChoicesEnd)
                {
                    Enqueue(
                        step with
                        {
                            Choice = step.Choice + 1,
                            Loss = step.Loss + (_choices[step.Choice].Score - _choices[step.Choice + 1].Score),
                        }
                    );
                }

                ref Arc arc = ref lattice.Arcs[_choices[step.Choice].Arc];
                ulong words = Prepend(arc, step.WordsAfter);
                if (!_seen.Add(PhraseHash.Extend(words, arc.From == 0 ? 0 : (3 * arc.From) + (int)arc.Orientation)))
                {
                    break;
                }

                if (arc.From == 0)
                {
                    arcs.Clear();
                    for (; index != None; index = _steps[index].Later)
                    {
                        arcs.Add(_choices[_steps[index].Choice].Arc);
                    }

                    return _choices[0].Score - step.Loss;
                }

                Range choices = ChoicesInto(arc.From, arc.Orientation);
                _steps.Add() = new Step(choices.Start.Value, choices.End.Value, index, words, step.Loss);
                index = _steps.Count - 1;
            }
        }

        return null;
    }

    private void Enqueue(Step step)
    {
        _steps.Add() = step;
        _queue.Enqueue(_steps.Count - 1, (step.Loss, _steps.Count));
    }

    private ulong Prepend(in Arc arc, ulong hash)
    {
        ref PhraseOption option = ref store.Options[arc.Option];
        for (int i = option.Length - 1; i >= 0; i--)
        {
            hash = PhraseHash.Extend(hash, store.Words[option.Words + i]);
        }

        return hash;
    }

    /// <summary>The arcs into a hypothesis, best first for the given orientation of the next phrase. Ties go to the older arc.</summary>
    private Range ChoicesInto(int hypothesis, Orientation next)
    {
        ref Range range = ref _choicesOf[(3 * hypothesis) + (int)next];
        if (range.End.Value == 0)
        {
            int first = _choices.Count;
            bool complete = hypothesis == lattice.Hypotheses.Count - 1;
            for (
                int index = lattice.Hypotheses[hypothesis].LastArc;
                index != Arc.None;
                index = lattice.Arcs[index].Previous
            )
            {
                ref Arc arc = ref lattice.Arcs[index];
                _choices.Add() = new Choice(
                    arc.Score + (complete ? 0 : store.Options[arc.Option].After[(int)next]),
                    index
                );
            }

            range = first.._choices.Count;
            _choices.Items[range].Sort();
        }

        return range;
    }

    private readonly record struct Choice(float Score, int Arc) : IComparable<Choice>
    {
        public int CompareTo(Choice other) => Score != other.Score ? (Score > other.Score ? -1 : 1) : Arc - other.Arc;
    }

    /// <summary>An arc chosen on the way back, the step to its right, and how far the best completion falls short of the best path.</summary>
    private readonly record struct Step(int Choice, int ChoicesEnd, int Later, ulong WordsAfter, float Loss);
}
