using System.Runtime.InteropServices;
using Cluster.Engine.Text;

namespace Cluster.Engine.Systems.Stack.Decoding;

/// <summary>
/// The bracket-guided search of Wu and Ng (1995), and the place to start reading this folder. Brackets are translated
/// innermost first, and each leaves its best few translations, its substrings, for the bracket around it. The sentence
/// is the outermost bracket, so with no others this is the paper's baseline search.
/// <para>
/// Translations are made of <see cref="Piece"/>s, which are single words or substrings. First <see cref="WordOptions"/>
/// puts the possible words into the <see cref="PieceStore"/>. Then each bracket goes through four stages:
/// </para>
/// <list type="number">
/// <item><see cref="StepPlan"/> decides in which order its substrings and loose tokens are dealt with.</item>
/// <item><see cref="PieceArranger"/> takes those steps, and finds the best target orders of the pieces. Neighbours may
/// still change, so it has only the <see cref="JoinEstimator"/>'s guess at how well two pieces go together.</item>
/// <item><see cref="GapFiller"/> goes through those orders from left to right with the whole language model, and
/// inserts fillers, which are target words that translate nothing. <see cref="BridgeScores"/> tells it which are worth
/// trying. The result is a <see cref="Lattice"/>.</item>
/// <item><see cref="LatticePaths"/> lists the best paths of the lattice, which become the bracket's substrings.</item>
/// </list>
/// </summary>
internal sealed class BracketSearch
{
    private readonly SentenceScorer _scorer;
    private readonly PieceStore _store;
    private readonly LatticePaths _paths;
    private readonly WordOptions _options;
    private readonly StepPlan _plan;
    private readonly BridgeScores _bridges;
    private readonly JoinEstimator _joins;
    private readonly PieceArranger _arranger;
    private readonly GapFiller _gapFiller;
    private readonly List<int> _pathWords = [];

    public BracketSearch(
        StackSystem system,
        SentenceScorer scorer,
        PieceStore store,
        Lattice lattice,
        LatticePaths paths
    )
    {
        _scorer = scorer;
        _store = store;
        _paths = paths;
        _options = new WordOptions(system, scorer, store);
        _plan = new StepPlan(store, _options);
        _bridges = new BridgeScores(system, scorer, store);
        _joins = new JoinEstimator(system, scorer, store, _bridges);
        _arranger = new PieceArranger(system, store, _joins);
        _gapFiller = new GapFiller(system, scorer, store, _bridges, _joins, lattice);
    }

    /// <summary>
    /// Leaves the translations of the scorer's sentence in the lattice, and returns the number of hypotheses made. Each
    /// bracket must come after those inside it.
    /// </summary>
    public int Run(ReadOnlySpan<Bracket> brackets, in Pruning pruning)
    {
        _bridges.StartSentence();
        _plan.StartSentence();
        _options.Collect(EdgesOf(brackets), pruning.OptionMargin);

        int hypotheses = 0;
        _joins.IsWholeSentence = false;
        foreach (Bracket bracket in brackets)
        {
            hypotheses += Translate(bracket, pruning);
            KeepSubstrings(bracket, pruning);
        }

        _joins.IsWholeSentence = true;
        return hypotheses + Translate(new Bracket(0, _scorer.Tokens.Length), pruning);
    }

    private static TokenSet EdgesOf(ReadOnlySpan<Bracket> brackets)
    {
        TokenSet edges = default;
        foreach (Bracket bracket in brackets)
        {
            edges.Add(bracket.Start);
            edges.Add(bracket.End);
        }

        return edges;
    }

    /// <summary>Leaves a bracket's translations in the lattice, and returns the number of hypotheses made.</summary>
    private int Translate(Bracket bracket, in Pruning pruning)
    {
        _plan.Make(bracket);
        _arranger.Start(bracket, pruning);
        while (_plan.TryTakeStep(out SearchStep step))
        {
            _arranger.Take(step);
        }

        _gapFiller.Fill(_arranger, pruning);
        return _arranger.HypothesisCount + _gapFiller.HypothesisCount;
    }

    /// <summary>
    /// Makes a group of pieces from the best paths of the lattice, for the enclosing bracket to place.
    /// </summary>
    private void KeepSubstrings(Bracket bracket, in Pruning pruning)
    {
        int firstPiece = _store.Pieces.Count;
        int kept = 0;
        _paths.Start(skipRepeats: !pruning.IsExhaustive);
        while (kept < pruning.MostSubstrings && _paths.TryNext(_pathWords, out float score))
        {
            bool isGoodEnough = kept == 0 || score >= _store.Pieces[firstPiece].Estimate - pruning.SubstringMargin;
            if (!isGoodEnough)
            {
                break;
            }

            // The language model scores the words again once it knows what precedes them.
            ReadOnlySpan<int> words = CollectionsMarshal.AsSpan(_pathWords);
            _store.AddPiece(words, score - _scorer.ScoreWithoutContext(words), estimate: score);
            kept++;
        }

        TokenSet tokens = default;
        for (int position = bracket.Start; position < bracket.End; position++)
        {
            tokens.Add(position);
        }

        float bestScore = _store.Pieces[firstPiece].Estimate;
        var substrings = new Slice(firstPiece, kept);
        _store.Groups.Add() = new PieceGroup(bracket.Start, bracket.End - 1, tokens, substrings, bestScore);
        _plan.MarkTranslated(bracket, group: _store.Groups.Count - 1);
    }
}
