using System.Runtime.InteropServices;
using Cluster.Engine.Models;
using Cluster.Engine.Primitives;
using Cluster.Engine.Search;
using Cluster.Engine.Systems.Neural.Networks;
using Cluster.Engine.Systems.Phrase;
using Cluster.Engine.Text;

namespace Cluster.Engine.Systems.Neural;

/// <summary>
/// One thread's reranker. For each sentence it asks the phrase system for an n-best list, scores every translation with
/// every network, and sorts the list by the neural system's weights.
/// </summary>
internal sealed class NeuralSearcher(NeuralSystem system) : ISearcher
{
    // A list needs a wider search than one translation does.
    private const int BeamFactor = 2;

    private readonly PhraseSearcher _phrase = new(system.Phrase);
    private readonly Network[] _networks = [.. NetworkRole.All.Select(system.Networks.NewNetwork)];
    private readonly ListScorer _scorer = new();
    private readonly List<WordLink> _links = [];

    public IEnumerable<SearchResult> Search(IReadOnlyList<string[]> sentences, SearchRequest request) =>
        sentences.Select(tokens => Search(tokens, request));

    private static NetworkWord Encode(string token, Vocabulary vocabulary) =>
        NetworkWord.Of(vocabulary.Find(token), token);

    private SearchResult Search(string[] tokens, SearchRequest request)
    {
        // The beam and the list never depend on how many translations are wanted, so neither does the best one.
        SearchRequest phraseRequest = request with
        {
            Weights = system.PhraseWeights,
            Beam = BeamFactor * (request.Beam ?? system.Phrase.Beam),
            Count = system.Candidates,
            FillList = false,
        };
        SearchResult found = _phrase.Search(tokens, phraseRequest);
        Derivation[] rescored = Rescore(tokens, found.Derivations, request.Weights);
        Derivation[] best = [.. rescored.OrderByDescending(derivation => derivation.Score).Take(request.Count)];
        return found with { Derivations = best };
    }

    private Derivation[] Rescore(string[] tokens, IReadOnlyList<Derivation> translations, float[] weights)
    {
        NetworkWord[] source = Array.ConvertAll(tokens, token => Encode(token, system.Phrase.Source));
        AffiliatedPair[] pairs = [.. translations.Select(translation => PairOf(source, translation.Tokens))];

        // By network, and then by translation.
        ExampleScore[][] totals = new ExampleScore[_networks.Length][];
        foreach (NetworkRole role in NetworkRole.All)
        {
            totals[role.Index] = _scorer.Score(pairs, _networks[role.Index], role);
        }

        var rescored = new Derivation[translations.Count];
        Span<ExampleScore> ownTotals = stackalloc ExampleScore[_networks.Length];
        for (int translation = 0; translation < rescored.Length; translation++)
        {
            for (int network = 0; network < _networks.Length; network++)
            {
                ownTotals[network] = totals[network][translation];
            }

            rescored[translation] = system.Features.Rescore(translations[translation], ownTotals, weights);
        }

        return rescored;
    }

    private AffiliatedPair PairOf(NetworkWord[] source, TargetToken[] translation)
    {
        var target = new NetworkWord[translation.Length];
        _links.Clear();
        for (int position = 0; position < translation.Length; position++)
        {
            target[position] = Encode(translation[position].Text, system.Phrase.Target);
            IReadOnlyList<int> linkedSources = translation[position].Sources;
            for (int link = 0; link < linkedSources.Count; link++)
            {
                _links.Add(new WordLink(linkedSources[link], position));
            }
        }

        ReadOnlySpan<WordLink> links = CollectionsMarshal.AsSpan(_links);
        int[] sourceOrigins = Affiliation.Positions(links, producesSource: true, source.Length);
        int[] targetOrigins = Affiliation.Positions(links, producesSource: false, target.Length);
        return new AffiliatedPair(new AffiliatedSide(source, sourceOrigins), new AffiliatedSide(target, targetOrigins));
    }
}
