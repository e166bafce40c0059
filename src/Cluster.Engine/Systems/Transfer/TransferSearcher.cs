using Cluster.Engine.Search;
using Cluster.Engine.Search.Forests;

namespace Cluster.Engine.Systems.Transfer;

/// <summary>One thread's decoder: parses, transfers and generates into one forest, to which the language model is applied.</summary>
internal sealed class TransferSearcher : ISearcher
{
    private readonly TransferSystem _system;
    private readonly RuleSearch _search;
    private readonly RuleFinder _rules;

    public TransferSearcher(TransferSystem system)
    {
        _system = system;
        _search = new RuleSearch(system.Target, system.LanguageModel);
        _rules = new RuleFinder(system, _search.Maker);
    }

    public IEnumerable<SearchResult> Search(IReadOnlyList<string[]> sentences, SearchRequest request) =>
        sentences.Select(tokens =>
        {
            float[] weights = request.Weights;
            var pruning = ForestPruning.For(
                request.Beam ?? _system.Beam,
                Math.Abs(weights[RuleFeatures.LanguageModel])
                    + weights[TransferFeatures.Table..(TransferFeatures.Table + TransferRule.SingletonScore)]
                        .Sum(Math.Abs)
            );
            _search.Start(weights, pruning);
            var source = new FStructure(_system.Parser.Parse(tokens));
            int root = new TransferChart(_system, _search, _rules, source, tokens, request, pruning.Beam).Build();
            return _search.Finish(root, tokens, request, pruning, (features, _) =>
                features[TransferFeatures.Repairs] == 0 && !IsFragmentary(source)
            );
        });

    /// <summary>Whether the parser could only set pieces side by side: it found no relation for one, or nothing like a clause at the top.</summary>
    private static bool IsFragmentary(FStructure source) =>
        source.Units.Any(unit => unit.Function == "DEP")
        || (
            source[source.Roots[0]].Category != "verbal"
            && !source.Children[source.Roots[0]].Any(child => source[child].Function is "COP" or "SUBJ" or "AUX")
        );
}
