using Cluster.Engine.Search;
using Cluster.Engine.Search.Forests;

namespace Cluster.Engine.Systems.Transfer;

/// <summary>
/// One thread's decoder for <c>transfer</c>. It parses a sentence, has a <see cref="TransferChart"/> put all its
/// transfers and their orders into one forest, and applies the language model to that. A translation is in coverage if
/// the parse is whole, no word is unknown and generation needed no repair.
/// </summary>
internal sealed class TransferSearcher : ISearcher
{
    private readonly TransferSystem _system;
    private readonly RuleSearch _search;
    private readonly RuleFinder _rules;

    public TransferSearcher(TransferSystem system)
    {
        _system = system;
        _search = new RuleSearch(system.Target, system.TargetLanguageModel);
        _rules = new RuleFinder(system, _search.Maker);
    }

    public IEnumerable<SearchResult> Search(IReadOnlyList<string[]> sentences, SearchRequest request) =>
        sentences.Select(tokens => Search(tokens, request));

    /// <summary>
    /// Whether the parser could only set pieces side by side, like the paper's FRAGMENT parse: it found no relation for
    /// some word, or nothing like a clause at the top.
    /// </summary>
    private static bool IsFragmentary(FStructure source)
    {
        bool MarksClause(int unit) =>
            source[unit].Function is Functions.Copula or Functions.Subject or Functions.Auxiliary;

        int root = source.Roots[0];
        bool isClause = source[root].Category == Unit.Categories.Verbal || source.Children[root].Any(MarksClause);
        return !isClause || source.Units.Any(unit => unit.Function == Functions.Unspecified);
    }

    private SearchResult Search(string[] tokens, SearchRequest request)
    {
        var pruning = ForestPruning.For(request.Beam ?? _system.Beam, TransferFeatures.Scale(request.Weights));
        _search.Start(request.Weights, pruning);
        var source = new FStructure(_system.Parser.Parse(tokens));
        int root = new TransferChart(_system, _search, _rules, source, tokens, request, pruning.Beam).Build();

        bool isWholeParse = !IsFragmentary(source);
        return _search.Finish(root, tokens, request, pruning, (features, _) =>
            isWholeParse && features[TransferFeatures.Repairs] == 0
        );
    }
}
