using System.Runtime.InteropServices;
using Cluster.Engine.Text;

namespace Cluster.Engine.Systems.Stack.Decoding;

/// <summary>
/// The order in which search deals with the parts of a bracket. As in Wu and Ng (1995), the surest come first, so that
/// the doubtful ones are chosen among known neighbours. The inner brackets are placed first, in order of their score
/// for each token. The loose tokens, which are in no inner bracket, follow in order of t(token | best word).
/// </summary>
internal sealed class StepPlan(PieceStore store, WordOptions options)
{
    private const int None = -1;

    // For each position, the group of substrings of the largest translated bracket that starts there.
    private readonly int[] _substringGroupAt = new int[Sentences.MaxTokens];

    // For each loose token of the current bracket, the number of its step.
    private readonly int[] _stepOfToken = new int[Sentences.MaxTokens];

    private readonly List<Part> _parts = [];
    private readonly List<AssignedGroup> _assignedGroups = [];
    private readonly List<int> _groupsOfStep = [];
    private int _nextStep;
    private int _nextAssignedGroup;

    public void StartSentence() => Array.Fill(_substringGroupAt, None);

    /// <summary>From here on, the bracket is a single part, whose translations are the pieces of a group.</summary>
    public void MarkTranslated(Bracket bracket, int group) => _substringGroupAt[bracket.Start] = group;

    /// <summary>Plans a step for each part of a bracket, whose inner brackets must all be translated.</summary>
    public void Make(Bracket bracket)
    {
        ListParts(bracket);
        _parts.Sort();

        _assignedGroups.Clear();
        Array.Fill(_stepOfToken, None);
        for (int step = 0; step < _parts.Count; step++)
        {
            Part part = _parts[step];
            if (part.IsLooseToken)
            {
                _stepOfToken[part.Position] = step;
            }
            else
            {
                _assignedGroups.Add(new AssignedGroup(step, Loss: 0, _substringGroupAt[part.Position]));
            }
        }

        AssignWordGroups();
        _assignedGroups.Sort();
        _nextStep = 0;
        _nextAssignedGroup = 0;
    }

    /// <summary>Gives the next step, if there is one. Its groups last until the next call.</summary>
    public bool TryTakeStep(out SearchStep step)
    {
        if (_nextStep == _parts.Count)
        {
            step = default;
            return false;
        }

        _groupsOfStep.Clear();
        while (_nextAssignedGroup < _assignedGroups.Count && _assignedGroups[_nextAssignedGroup].Step == _nextStep)
        {
            _groupsOfStep.Add(_assignedGroups[_nextAssignedGroup].Group);
            _nextAssignedGroup++;
        }

        Part part = _parts[_nextStep];
        _nextStep++;
        step = new SearchStep
        {
            Position = part.Position,
            Groups = CollectionsMarshal.AsSpan(_groupsOfStep),
            DropScore = part.IsLooseToken ? options.DropScore(part.Position) : float.NegativeInfinity,
            FutureScore = options.FutureScore(part.Position),
            IsLast = _nextStep == _parts.Count,
        };
        return true;
    }

    private void ListParts(Bracket bracket)
    {
        _parts.Clear();
        int position = bracket.Start;
        while (position < bracket.End)
        {
            if (_substringGroupAt[position] == None)
            {
                _parts.Add(new Part(IsLooseToken: true, Doubt: -options.Certainty(position), position));
                position++;
            }
            else
            {
                ref PieceGroup substrings = ref store.Groups[_substringGroupAt[position]];
                int length = substrings.Last + 1 - position;
                _parts.Add(new Part(IsLooseToken: false, Doubt: -substrings.FutureScore / length, position));
                position += length;
            }
        }
    }

    /// <summary>Gives each group of words for loose tokens to the earliest step among those of its tokens.</summary>
    private void AssignWordGroups()
    {
        for (int index = 0; index < options.GroupCount; index++)
        {
            ref PieceGroup group = ref store.Groups[index];
            int step = _stepOfToken[group.First];
            if (step == None)
            {
                continue;
            }

            ref Piece best = ref store.Pieces[group.Pieces.Start];
            foreach (int position in best.FirstWord)
            {
                step = Math.Min(step, _stepOfToken[position]);
            }

            _assignedGroups.Add(new AssignedGroup(step, Loss: group.FutureScore - best.Estimate, index));
        }
    }

    /// <summary>An inner bracket or a loose token. Parts are ordered by their members in turn.</summary>
    private readonly record struct Part(bool IsLooseToken, float Doubt, int Position) : IComparable<Part>
    {
        public int CompareTo(Part other) =>
            (IsLooseToken, Doubt, Position).CompareTo((other.IsLooseToken, other.Doubt, other.Position));
    }

    /// <summary>A group with the step that tries it. They are ordered by their members in turn.</summary>
    /// <param name="Step">The number of the step.</param>
    /// <param name="Loss">How far the group's best piece falls short of what its tokens can expect.</param>
    /// <param name="Group">The index of the group.</param>
    private readonly record struct AssignedGroup(int Step, float Loss, int Group) : IComparable<AssignedGroup>
    {
        public int CompareTo(AssignedGroup other) =>
            (Step, Loss, Group).CompareTo((other.Step, other.Loss, other.Group));
    }
}
