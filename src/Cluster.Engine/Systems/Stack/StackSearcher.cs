using System.Runtime.InteropServices;
using Cluster.Engine.Search;
using Cluster.Engine.Text;

namespace Cluster.Engine.Systems.Stack;

/// <summary>
/// One thread's decoder. Search can only estimate what depends on the whole translation, such as Model 2's positions,
/// so the best paths of its lattice get their exact scores, and those decide.
/// </summary>
internal sealed class StackSearcher : ISearcher
{
    // How many paths a list may read for each of its entries, as some repeat the words of others.
    private const int PathsPerEntry = 2;

    private readonly StackSystem _system;
    private readonly Sentence _sentence;
    private readonly Lattice _lattice;
    private readonly BracketSearch _search;
    private readonly DerivationBuilder _builder;
    private readonly List<int> _words = [];
    private readonly List<int> _bestWords = [];

    public StackSearcher(StackSystem system)
    {
        var pieces = new Pieces();
        _system = system;
        _sentence = new Sentence(system, pieces);
        _lattice = new Lattice(pieces);
        _search = new BracketSearch(system, _sentence, pieces, _lattice);
        _builder = new DerivationBuilder(system, _sentence, pieces);
    }

    public IEnumerable<SearchResult> Search(IReadOnlyList<string[]> sentences, SearchRequest request) =>
        sentences.Select(
            (tokens, index) =>
                Search(tokens, Bracket.InnermostFirst(BracketsOf(tokens, index, request), tokens.Length), request)
        );

    private static string Text(Derivation derivation) =>
        string.Join(' ', derivation.Tokens.Select(token => token.Text));

    private IReadOnlyList<Bracket> BracketsOf(string[] tokens, int index, SearchRequest request) =>
        request.Brackets == Bracketing.Auto && _system.Tagger is { } tagger
            ? Bracketer.Find(tagger.Tag(tokens))
            : request.GivenBrackets?[index] ?? [];

    private SearchResult Search(string[] tokens, Bracket[] brackets, SearchRequest request)
    {
        int beam = request.Beam ?? _system.Beam;
        Pruning pruning = Run(beam, out int nodes);
        List<Derivation> found = [Best(pruning, brackets, request)];
        AddOthers(found, pruning, brackets, request);
        int wider = Math.Min(Pruning.Thorough, Math.Max(10 * beam, request.Count));
        if (found.Count < request.Count && request.FillList && beam < wider)
        {
            found.RemoveRange(1, found.Count - 1);
            AddOthers(found, Run(wider, out int more), brackets, request);
            nodes += more;
        }

        return new SearchResult(found, nodes);

        Pruning Run(int width, out int made)
        {
            var limits = new Pruning(width, tokens.Length, request.Weights);
            _sentence.Start(tokens, request);
            _builder.StartSentence();
            made = _search.Run(brackets, limits);
            return limits;
        }
    }

    private Derivation Best(in Pruning pruning, Bracket[] brackets, SearchRequest request)
    {
        Span<float> features = stackalloc float[request.Weights.Length];
        float best = 0;
        _lattice.StartPaths(distinct: !pruning.Exhaustive);
        for (int path = 0; path < pruning.Rescored && _lattice.NextPath(_words) is not null; path++)
        {
            float score = _sentence.Score(CollectionsMarshal.AsSpan(_words), features);
            if (path == 0 || score > best)
            {
                best = score;
                _bestWords.Clear();
                _bestWords.AddRange(_words);
            }
        }

        return _builder.Build(CollectionsMarshal.AsSpan(_bestWords), request.WithSteps ? brackets : null);
    }

    /// <summary>Fills the list. Asking for one must not change the best translation, so any that would are left out.</summary>
    private void AddOthers(List<Derivation> found, in Pruning pruning, Bracket[] brackets, SearchRequest request)
    {
        if (request.Count == 1)
        {
            return;
        }

        List<Derivation> others = [];
        HashSet<string> texts = [Text(found[0])];
        _lattice.StartPaths(distinct: !pruning.Exhaustive);
        for (
            int path = 0;
            path < pruning.Rescored + (PathsPerEntry * request.Count) && _lattice.NextPath(_words) is not null;
            path++
        )
        {
            others.Add(_builder.Build(CollectionsMarshal.AsSpan(_words), request.WithSteps ? brackets : null));
        }

        found.AddRange(
            others
                .Where(other => other.Score <= found[0].Score)
                .OrderByDescending(other => other.Score)
                .Where(other => texts.Add(Text(other)))
                .Take(request.Count - 1)
        );
    }
}
