using System.Runtime.InteropServices;
using Cluster.Engine.Text;

namespace Cluster.Engine.Systems.Stack;

/// <summary>
/// Wu and Ng's search. Brackets are translated innermost first, and each leaves a few substrings for the one around it.
/// In a bracket, the substrings are placed first, in order of their score for each token. Then the loose tokens are
/// translated and placed, in order of t(token | word). Last, the gaps are filled. The sentence is the outermost
/// bracket, so with no others this is the baseline search.
/// </summary>
internal sealed class BracketSearch
{
    private readonly Sentence _sentence;
    private readonly Pieces _pieces;
    private readonly Lattice _lattice;
    private readonly TokenOptions _options;
    private readonly Bridges _bridges;
    private readonly Joins _joins;
    private readonly Arranger _arranger;
    private readonly GapFiller _filler;

    // For each position, the choice of the largest finished bracket that starts there, or -1; and the step that covers it.
    private readonly int[] _substringAt = new int[Sentences.MaxTokens];
    private readonly int[] _stepOf = new int[Sentences.MaxTokens];
    private readonly List<(int Kind, float Rank, int Position)> _steps = [];
    private readonly List<(int Step, float Loss, int Choice)> _choices = [];
    private readonly List<int> _scratch = [];

    public BracketSearch(StackSystem system, Sentence sentence, Pieces pieces, Lattice lattice)
    {
        (_sentence, _pieces, _lattice) = (sentence, pieces, lattice);
        _options = new TokenOptions(system, sentence, pieces);
        _bridges = new Bridges(system, sentence, pieces);
        _joins = new Joins(system, sentence, pieces, _bridges);
        _arranger = new Arranger(system, pieces, _joins);
        _filler = new GapFiller(system, sentence, pieces, _bridges, _joins, lattice);
    }

    /// <summary>Leaves the sentence's translations in the lattice, and returns the number of hypotheses made. A bracket comes after those inside it.</summary>
    public int Run(ReadOnlySpan<Bracket> brackets, in Pruning pruning)
    {
        TokenSet edges = default;
        foreach (Bracket bracket in brackets)
        {
            edges.Add(bracket.Start);
            edges.Add(bracket.End);
        }

        _bridges.StartSentence();
        _options.Collect(edges, pruning.OptionWidth);
        _arranger.Nodes = _filler.Nodes = 0;
        Array.Fill(_substringAt, -1);
        _joins.AtTop = false;
        foreach (Bracket bracket in brackets)
        {
            Translate(bracket, pruning);
            KeepSubstrings(bracket, pruning);
        }

        _joins.AtTop = true;
        Translate(new Bracket(0, _sentence.Tokens.Length), pruning);
        return _arranger.Nodes + _filler.Nodes;
    }

    private void Translate(Bracket bracket, in Pruning pruning)
    {
        PlanSteps(bracket);
        _arranger.Start(bracket.Start, bracket.End, pruning);
        for (int step = 0, next = 0; step < _steps.Count; step++)
        {
            for (_scratch.Clear(); next < _choices.Count && _choices[next].Step == step; next++)
            {
                _scratch.Add(_choices[next].Choice);
            }

            int position = _steps[step].Position;
            float dropped = _substringAt[position] < 0 ? _options.Dropped(position) : float.NegativeInfinity;
            _arranger.Step(
                position,
                CollectionsMarshal.AsSpan(_scratch),
                dropped,
                _options.Future(position),
                last: step == _steps.Count - 1
            );
        }

        _filler.Fill(_arranger, pruning);
    }

    /// <summary>Orders the substrings and loose tokens of a bracket, and gives each choice to the first step that it covers.</summary>
    private void PlanSteps(Bracket bracket)
    {
        _steps.Clear();
        _choices.Clear();
        for (int position = bracket.Start; position < bracket.End; position++)
        {
            if (_substringAt[position] < 0)
            {
                _steps.Add((1, -_options.Certainty(position), position));
            }
            else
            {
                ref Choice substring = ref _pieces.Choices[_substringAt[position]];
                _steps.Add((0, -substring.Future / (substring.Last + 1 - position), position));
                position = substring.Last;
            }
        }

        _steps.Sort();
        Array.Fill(_stepOf, -1);
        for (int step = 0; step < _steps.Count; step++)
        {
            if (_substringAt[_steps[step].Position] is >= 0 and int substring)
            {
                _choices.Add((step, 0, substring));
            }
            else
            {
                _stepOf[_steps[step].Position] = step;
            }
        }

        for (int index = 0; index < _options.ChoiceCount; index++)
        {
            ref Choice choice = ref _pieces.Choices[index];
            int first = _stepOf[choice.First];
            if (first >= 0)
            {
                ref Piece best = ref _pieces.All[choice.Pieces.Start];
                foreach (int position in best.Head)
                {
                    first = Math.Min(first, _stepOf[position]);
                }

                _choices.Add((first, choice.Future - best.Estimate, index));
            }
        }

        _choices.Sort();
    }

    /// <summary>Makes the best translations in the lattice the pieces of one choice.</summary>
    private void KeepSubstrings(Bracket bracket, in Pruning pruning)
    {
        int first = _pieces.All.Count;
        _lattice.StartPaths(distinct: !pruning.Exhaustive);
        while (
            _pieces.All.Count - first < pruning.Substrings
            && _lattice.NextPath(_scratch) is float score
            && (_pieces.All.Count == first || score >= _pieces.All[first].Estimate - pruning.SubstringWidth)
        )
        {
            ReadOnlySpan<int> words = CollectionsMarshal.AsSpan(_scratch);
            _pieces.Add(words, score - _sentence.ScoreAlone(words), score);
        }

        TokenSet tokens = default;
        for (int position = bracket.Start; position < bracket.End; position++)
        {
            tokens.Add(position);
        }

        _substringAt[bracket.Start] = _pieces.Choices.Count;
        _pieces.Choices.Add() = new Choice(
            bracket.Start,
            bracket.End - 1,
            tokens,
            new Slice(first, _pieces.All.Count - first),
            _pieces.All[first].Estimate
        );
    }
}
