using System.Runtime.InteropServices;
using Cluster.Engine.Search;
using Cluster.Engine.Systems.Stack.Decoding;
using Cluster.Engine.Text;

namespace Cluster.Engine.Systems.Stack;

/// <summary>
/// One thread's decoder for <c>stack</c> and <c>model4</c>. It runs the <see cref="BracketSearch"/>, which leaves a
/// lattice of translations. That search can only estimate what depends on the whole translation, such as Model 2's
/// positions, so the best paths of the lattice are then rescored exactly, and those scores decide.
/// </summary>
internal sealed class StackSearcher : ISearcher
{
    // How many paths an n-best list may read for each of its entries, as some repeat the words of others.
    private const int PathsPerEntry = 2;

    // How much wider the beam becomes when the first search finds too few translations for a list.
    private const int WideningFactor = 10;

    private readonly StackSystem _system;
    private readonly SentenceScorer _scorer;
    private readonly LatticePaths _paths;
    private readonly BracketSearch _search;
    private readonly DerivationBuilder _builder;

    // The words of the path that was read last, and of the best path so far.
    private readonly List<int> _words = [];
    private readonly List<int> _bestWords = [];

    public StackSearcher(StackSystem system)
    {
        var store = new PieceStore();
        var lattice = new Lattice();
        _system = system;
        _scorer = new SentenceScorer(system, store);
        _paths = new LatticePaths(lattice, store);
        _search = new BracketSearch(system, _scorer, store, lattice, _paths);
        _builder = new DerivationBuilder(system, _scorer, store);
    }

    public IEnumerable<SearchResult> Search(IReadOnlyList<string[]> sentences, SearchRequest request)
    {
        for (int index = 0; index < sentences.Count; index++)
        {
            string[] tokens = sentences[index];
            Bracket[] brackets = Bracket.InnermostFirst(BracketsOf(tokens, index, request), tokens.Length);
            yield return Search(tokens, brackets, request);
        }
    }

    private static string TextOf(Derivation derivation) =>
        string.Join(' ', derivation.Tokens.Select(token => token.Text));

    private IReadOnlyList<Bracket> BracketsOf(string[] tokens, int index, SearchRequest request)
    {
        if (request.Brackets == Bracketing.Auto && _system.Tagger is { } tagger)
        {
            return Bracketer.Find(tagger.Tag(tokens));
        }

        return request.GivenBrackets?[index] ?? [];
    }

    private SearchResult Search(string[] tokens, Bracket[] brackets, SearchRequest request)
    {
        int beam = request.Beam ?? _system.Beam;
        var pruning = new Pruning(beam, tokens.Length, request.Weights);
        int hypotheses = FillLattice(tokens, brackets, request, pruning);
        Derivation best = FindBest(pruning, brackets, request);
        List<Derivation> found = ListAfter(best, pruning, brackets, request);

        int widerBeam = Math.Min(Pruning.ExhaustiveBeam, Math.Max(WideningFactor * beam, request.Count));
        if (found.Count < request.Count && request.FillList && beam < widerBeam)
        {
            var widerPruning = new Pruning(widerBeam, tokens.Length, request.Weights);
            hypotheses += FillLattice(tokens, brackets, request, widerPruning);
            found = ListAfter(best, widerPruning, brackets, request);
        }

        return new SearchResult(found, hypotheses);
    }

    /// <summary>Searches, and returns the number of hypotheses made.</summary>
    private int FillLattice(string[] tokens, Bracket[] brackets, SearchRequest request, in Pruning pruning)
    {
        _scorer.StartSentence(tokens, request);
        _builder.StartSentence();
        return _search.Run(brackets, pruning);
    }

    private Derivation FindBest(in Pruning pruning, Bracket[] brackets, SearchRequest request)
    {
        Span<float> features = stackalloc float[request.Weights.Length];
        float bestScore = 0;
        _paths.Start(skipRepeats: !pruning.IsExhaustive);
        for (int path = 0; path < pruning.RescoredPaths && _paths.TryNext(_words, out _); path++)
        {
            float score = _scorer.Score(CollectionsMarshal.AsSpan(_words), features);
            if (path == 0 || score > bestScore)
            {
                bestScore = score;
                _bestWords.Clear();
                _bestWords.AddRange(_words);
            }
        }

        return _builder.Build(CollectionsMarshal.AsSpan(_bestWords), brackets, request.WithSteps);
    }

    /// <summary>
    /// The n-best list that starts with <paramref name="best"/>. Asking for a list must not change the best
    /// translation, so any path that turns out to score higher is left out.
    /// </summary>
    private List<Derivation> ListAfter(Derivation best, in Pruning pruning, Bracket[] brackets, SearchRequest request)
    {
        List<Derivation> list = [best];
        if (request.Count == 1)
        {
            return list;
        }

        List<Derivation> candidates = [];
        int mostPaths = pruning.RescoredPaths + (PathsPerEntry * request.Count);
        _paths.Start(skipRepeats: !pruning.IsExhaustive);
        while (candidates.Count < mostPaths && _paths.TryNext(_words, out _))
        {
            candidates.Add(_builder.Build(CollectionsMarshal.AsSpan(_words), brackets, request.WithSteps));
        }

        HashSet<string> listedTexts = [TextOf(best)];
        foreach (Derivation candidate in candidates.OrderByDescending(candidate => candidate.Score))
        {
            if (list.Count < request.Count && candidate.Score <= best.Score && listedTexts.Add(TextOf(candidate)))
            {
                list.Add(candidate);
            }
        }

        return list;
    }
}
