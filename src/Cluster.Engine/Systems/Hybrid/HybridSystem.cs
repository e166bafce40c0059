using Cluster.Engine.Models;
using Cluster.Engine.Models.LanguageModels;
using Cluster.Engine.Search;
using Cluster.Engine.Systems.Phrase;
using Cluster.Engine.Systems.Transfer;

namespace Cluster.Engine.Systems.Hybrid;

/// <summary>
/// Chooses among the translations of a model's other systems, its members. By default it pools their n-best lists and
/// rescores them by <see cref="HybridFeatures"/>, most of which say how far each member agrees with a translation. It
/// can instead follow the rule that Riezler and Maxwell (2006) propose: take <c>transfer</c> where that covers the
/// sentence, and otherwise <c>phrase</c>.
/// </summary>
internal sealed class HybridSystem : ITranslationSystem, ISearcher
{
    public const string Name = "hybrid";

    /// <summary>The search limit that is 1 if the paper's rule chooses, and 0 if the weights do.</summary>
    public const string CoverageRuleName = "coverage_rule";

    // The members' lists share this length equally.
    private const int PooledCandidates = 96;

    private readonly OpenSystem[] _members;
    private readonly Vocabulary _target;
    private readonly LanguageModel _languageModel;
    private readonly bool _followsCoverageRule;

    public HybridSystem(SystemSettings settings, ModelParts parts, SystemCatalog catalog)
    {
        IEnumerable<SystemSettings> others = parts.Manifest.Systems.Where(system => system.Name != Name);
        _members = [.. others.Select(system => new OpenSystem(system, parts, catalog))];
        _target = new Vocabulary(parts.PathOf(PartNames.TargetVocabulary));
        _languageModel = LanguageModel.Open(parts.PathOf(PartNames.LanguageModel));
        _followsCoverageRule = settings.Limits[CoverageRuleName] != 0;
    }

    // It keeps nothing between sentences, and its members have their own pools of searchers, so threads share one.
    public ISearcher NewSearcher() => this;

    public IEnumerable<SearchResult> Search(IReadOnlyList<string[]> sentences, SearchRequest request) =>
        sentences.Select(tokens =>
            _followsCoverageRule ? ChooseByCoverage(tokens, request) : ChooseByWeights(tokens, request)
        );

    public void Dispose()
    {
        foreach (OpenSystem member in _members)
        {
            member.Dispose();
        }

        _target.Dispose();
        _languageModel.Dispose();
    }

    /// <summary>A member's list for one sentence, under the member's own weights.</summary>
    private static SearchResult Ask(OpenSystem member, string[] tokens, SearchRequest request, int count)
    {
        SearchRequest own = request with { Weights = member.Weights, Count = count, FillList = false };
        return member.Search([tokens], own).Single();
    }

    private static string TextOf(Derivation derivation) =>
        string.Join(' ', derivation.Tokens.Select(token => token.Text));

    private OpenSystem MemberNamed(string name) => _members.Single(member => member.Settings.Name == name);

    private SearchResult ChooseByCoverage(string[] tokens, SearchRequest request)
    {
        string chosen = TransferSystem.Name;
        SearchResult result = Ask(MemberNamed(chosen), tokens, request, count: 1);
        if (!result.Derivations[0].InCoverage)
        {
            chosen = PhraseSystem.Name;
            result = Ask(MemberNamed(chosen), tokens, request, count: 1);
        }

        // The rule scores nothing, so all the hybrid's features are zero.
        Derivation best = result.Derivations[0] with
        {
            Features = new float[request.Weights.Length],
            Score = 0,
            System = chosen,
        };
        return result with { Derivations = [best] };
    }

    private SearchResult ChooseByWeights(string[] tokens, SearchRequest request)
    {
        int listLength = PooledCandidates / _members.Length;
        SearchResult[] results = Array.ConvertAll(_members, member => Ask(member, tokens, request, listLength));
        Candidate[][] lists = [.. results.Select((result, member) => Candidate.FromList(member, result.Derivations))];
        NgramPosteriors[] posteriors = Array.ConvertAll(lists, list => new NgramPosteriors(list));
        IEnumerable<Derivation> bestFirst = lists
            .SelectMany(list => list)
            .Select(candidate => Rescore(candidate, posteriors, request.Weights))
            .OrderByDescending(derivation => derivation.Score);
        return new SearchResult(
            [.. bestFirst.DistinctBy(TextOf).Take(request.Count)],
            results.Sum(result => result.Nodes)
        );
    }

    /// <summary>The candidate's derivation with the hybrid's features and score in place of its member's.</summary>
    private Derivation Rescore(Candidate candidate, NgramPosteriors[] posteriors, float[] weights)
    {
        Derivation derivation = candidate.Derivation;
        float[] features = new float[weights.Length];
        features[HybridFeatures.LanguageModel] = LogProbability(derivation);
        features[HybridFeatures.WordPenalty] = -derivation.Tokens.Length;
        features[HybridFeatures.InCoverage] = derivation.InCoverage ? 1 : 0;
        features[HybridFeatures.Origin(candidate.Member)] = 1;
        features[HybridFeatures.Margin(candidate.Member)] = candidate.Margin;
        for (int member = 0; member < posteriors.Length; member++)
        {
            features[HybridFeatures.Agreement(member)] = posteriors[member].AgreementWith(candidate);
        }

        return derivation with
        {
            Features = features,
            Score = features.Zip(weights, (value, weight) => value * weight).Sum(),

            // A member that backed off has already named the system that translated.
            System = derivation.System ?? _members[candidate.Member].Settings.Name,
        };
    }

    private float LogProbability(Derivation derivation)
    {
        int[] words = [.. derivation.Tokens.Select(token => _target.Find(token.Text)), Vocabulary.SentenceEnd];
        uint state = _languageModel.Trie.SentenceStart;
        return NgramTrie.Ln10 * _languageModel.Trie.Score(ref state, words);
    }
}
