using Cluster.Engine.Models;
using Cluster.Engine.Models.LanguageModels;
using Cluster.Engine.Models.Lexicons;
using Cluster.Engine.Search;
using Cluster.Engine.Systems.Phrase;
using Cluster.Engine.Systems.Transfer;

namespace Cluster.Engine.Systems.Hybrid;

/// <summary>
/// Chooses among the n-best lists of a model's other systems. Most of its features say how far each system agrees with a
/// translation: the sum, over the translation's n-grams, of the share of that system's list that has them.
/// </summary>
internal sealed class HybridSystem(SystemSettings settings, ModelParts parts, SystemCatalog catalog)
    : ITranslationSystem,
        ISearcher
{
    public const string Name = "hybrid";

    private const string RuleName = "coverage_rule";
    private const int Candidates = 96;
    private const int Order = 4;

    // A list's scores are about a tenth of log probabilities.
    private const float Sharpness = 5;

    // The features of each system follow these: its agreement, whether the translation is its own, and by how much that trails its best.
    private const int LanguageModelFeature = 0,
        Words = 1,
        Covered = 2,
        Shared = 3,
        PerSystem = 3;

    private readonly OpenSystem[] _members =
    [
        .. parts
            .Manifest.Systems.Where(system => system.Name != Name)
            .Select(system => new OpenSystem(system, parts, catalog)),
    ];
    private readonly Vocabulary _target = new(parts.PathOf(PartNames.TargetVocabulary));
    private readonly LanguageModel _languageModel = LanguageModel.Open(parts.PathOf(PartNames.LanguageModel));

    /// <summary>The untuned settings for a model with these other systems. Those that translate by phrases start out trusted most.</summary>
    public static SystemSettings Settings(string[] members, bool byCoverage)
    {
        static double Trust(string system) =>
            system switch
            {
                "neural" => 2,
                "phrase" => 1,
                "itg" or "pattern" => 0.8,
                "transfer" or "grammatical" => 0.4,
                _ => 0.2,
            };
        double total = members.Sum(Trust);
        return new SystemSettings(
            Name,
            [
                new("lm", 0.005),
                new("word_penalty", 0.1),
                new("in_coverage", 0),
                .. members.SelectMany(system =>
                    (FeatureWeight[])
                        [
                            new($"{system}_agreement", Math.Round(0.25 * Trust(system) / total, 4)),
                            new($"from_{system}", Math.Round(0.1 * Trust(system), 4)),
                            new($"{system}_margin", 0.1),
                        ]
                ),
            ],
            new Dictionary<string, int> { [RuleName] = byCoverage ? 1 : 0 }
        );
    }

    // It keeps nothing between sentences, and its members have pools of searchers.
    public ISearcher NewSearcher() => this;

    public IEnumerable<SearchResult> Search(IReadOnlyList<string[]> sentences, SearchRequest request) =>
        sentences.Select(tokens =>
        {
            SearchResult Ask(OpenSystem member, int count) =>
                member
                    .Search([tokens], request with { Weights = member.Weights, Count = count, FillList = false })
                    .Single();
            OpenSystem Named(string name) => _members.Single(member => member.Settings.Name == name);
            if (settings.Limits[RuleName] == 0)
            {
                return Choose(Array.ConvertAll(_members, member => Ask(member, Candidates / _members.Length)), request);
            }

            (SearchResult found, string from) = Ask(Named(TransferSystem.Name), 1)
                is { Derivations: [{ InCoverage: true }] } covered
                ? (covered, TransferSystem.Name)
                : (Ask(Named(PhraseSystem.Name), 1), PhraseSystem.Name);
            return found with
            {
                Derivations =
                [
                    found.Derivations[0] with
                    {
                        Features = new float[request.Weights.Length],
                        Score = 0,
                        System = from,
                    },
                ],
            };
        });

    public void Dispose() => Array.ForEach<IDisposable>([.. _members, _target, _languageModel], part => part.Dispose());

    /// <summary>The hash of each n-gram. A repeated one gets another each time, so that repeating it earns nothing.</summary>
    private static HashSet<ulong> Ngrams(Derivation derivation)
    {
        HashSet<ulong> ngrams = [];
        int[] words = Array.ConvertAll(derivation.Tokens, token => (int)Evaluation.ScoreTokenizer.Hash(token.Text));
        for (int start = 0; start < words.Length; start++)
        {
            for (int end = start + 1; end <= Math.Min(words.Length, start + Order); end++)
            {
                for (ulong hash = PhraseHash.Of(words.AsSpan(start..end)); !ngrams.Add(hash); )
                {
                    hash++;
                }
            }
        }

        return ngrams;
    }

    private SearchResult Choose(SearchResult[] lists, SearchRequest request)
    {
        var candidates = lists
            .SelectMany(
                (list, member) =>
                    list.Derivations.Select(found =>
                        (
                            Member: member,
                            Found: found,
                            Margin: Math.Max(-10, found.Score - list.Derivations[0].Score),
                            Ngrams: Ngrams(found)
                        )
                    )
            )
            .ToArray();
        Dictionary<ulong, float[]> shares = [];
        foreach (var list in candidates.GroupBy(candidate => candidate.Member))
        {
            float total = list.Sum(candidate => MathF.Exp(Sharpness * candidate.Margin));
            foreach (
                (float margin, ulong ngram) in list.SelectMany(candidate =>
                    candidate.Ngrams.Select(ngram => (candidate.Margin, ngram))
                )
            )
            {
                (shares.TryGetValue(ngram, out float[]? share) ? share : shares[ngram] = new float[lists.Length])[
                    list.Key
                ] += MathF.Exp(Sharpness * margin) / total;
            }
        }

        IEnumerable<Derivation> scored = candidates.Select(candidate =>
        {
            float[] features = new float[request.Weights.Length];
            uint state = _languageModel.Trie.SentenceStart;
            features[LanguageModelFeature] =
                NgramTrie.Ln10
                * _languageModel.Trie.Score(
                    ref state,
                    [.. candidate.Found.Tokens.Select(token => _target.Find(token.Text)), Vocabulary.SentenceEnd]
                );
            (features[Words], features[Covered]) = (-candidate.Found.Tokens.Length, candidate.Found.InCoverage ? 1 : 0);
            (
                features[Shared + (PerSystem * candidate.Member) + 1],
                features[Shared + (PerSystem * candidate.Member) + 2]
            ) = (1, candidate.Margin);
            for (int member = 0; member < lists.Length; member++)
            {
                features[Shared + (PerSystem * member)] = candidate.Ngrams.Sum(ngram => shares[ngram][member]);
            }

            float score = features.Select((value, k) => value * request.Weights[k]).Sum();
            return candidate.Found with
            {
                Features = features,
                Score = score,
                System = candidate.Found.System ?? _members[candidate.Member].Settings.Name,
            };
        });
        return new SearchResult(
            [
                .. scored
                    .OrderByDescending(found => found.Score)
                    .DistinctBy(found => string.Join(' ', found.Tokens.Select(token => token.Text)))
                    .Take(request.Count),
            ],
            lists.Sum(list => list.Nodes)
        );
    }
}
