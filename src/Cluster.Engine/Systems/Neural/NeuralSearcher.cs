using System.IO.Hashing;
using System.Runtime.InteropServices;
using Cluster.Engine.Primitives;
using Cluster.Engine.Search;
using Cluster.Engine.Systems.Neural.Networks;
using Cluster.Engine.Systems.Phrase;

namespace Cluster.Engine.Systems.Neural;

/// <summary>One thread's reranker. The translations of a list share most of their steps, so each distinct one is scored once.</summary>
internal sealed class NeuralSearcher(NeuralSystem system) : ISearcher
{
    // A list needs a wider search than one translation does.
    private const int Widening = 2;

    private readonly PhraseSearcher _phrase = new(system.Phrase);
    private readonly Network[] _networks = [.. Enumerable.Range(0, NeuralTrainer.Networks).Select(system.NewNetwork)];
    private readonly Dictionary<ulong, int> _numbers = [];
    private readonly Arena<Step> _walk = new(),
        _distinct = new();
    private readonly Arena<int> _uses = new();
    private readonly Arena<(float Word, float Jump)> _scores = new();

    public IEnumerable<SearchResult> Search(IReadOnlyList<string[]> sentences, SearchRequest request) =>
        sentences.Select(tokens =>
        {
            // The beam and the list never depend on how many translations are wanted, so neither does the best one.
            SearchRequest first = request with
            {
                Weights = system.PhraseWeights,
                Beam = Widening * (request.Beam ?? system.Phrase.Beam),
                Count = system.Candidates,
                FillList = false,
            };
            SearchResult found = _phrase.Search(tokens, first);
            return found with
            {
                Derivations =
                [
                    .. Rescore(tokens, found.Derivations, request.Weights)
                        .OrderByDescending(derivation => derivation.Score)
                        .Take(request.Count),
                ],
            };
        });

    private static int[] Positions(Derivation found, int length, bool producesSource)
    {
        List<WordLink> links = [];
        for (int target = 0; target < found.Tokens.Length; target++)
        {
            for (int link = 0; link < found.Tokens[target].Sources.Count; link++)
            {
                links.Add(new WordLink(found.Tokens[target].Sources[link], target));
            }
        }

        int[] positions = new int[length];
        Step.Affiliate(CollectionsMarshal.AsSpan(links), producesSource, positions);
        return positions;
    }

    private IEnumerable<Derivation> Rescore(string[] tokens, IReadOnlyList<Derivation> list, float[] weights)
    {
        NetworkWord[] source = Array.ConvertAll(tokens, token =>
            NetworkWord.Of(system.Phrase.Source.Find(token), token)
        );
        NetworkWord[][] targets =
        [
            .. list.Select(found =>
                Array.ConvertAll(found.Tokens, token =>
                    NetworkWord.Of(system.Phrase.Target.Find(token.Text), token.Text)
                )
            ),
        ];
        float[][] features =
        [
            .. list.Select(found => (float[])[.. found.Features, .. new float[2 * _networks.Length]]),
        ];
        int[][] positions = [];
        for (int network = 0; network < _networks.Length; network++)
        {
            bool producesSource = NeuralTrainer.ProducesSource(network),
                backwards = NeuralTrainer.RunsBackwards(network);
            positions = backwards
                ? positions
                :
                [
                    .. list.Select(found =>
                        Positions(found, producesSource ? tokens.Length : found.Tokens.Length, producesSource)
                    ),
                ];
            _numbers.Clear();
            _distinct.Count = _uses.Count = 0;
            for (int index = 0; index < list.Count; index++)
            {
                Span<Step> steps = _walk.Reset(positions[index].Length + 1);
                Step.Walk(
                    producesSource ? targets[index] : source,
                    producesSource ? source : targets[index],
                    positions[index],
                    backwards,
                    steps
                );
                Number(steps);
            }

            _networks[network].Score(_distinct.Items, _scores.Reset(_distinct.Count));
            for (
                int index = 0, use = 0, feature = system.PhraseWeights.Length + (2 * network);
                index < list.Count;
                use += positions[index++].Length + 1
            )
            {
                foreach (int number in _uses.Items.Slice(use, positions[index].Length + 1))
                {
                    features[index][feature] += _scores[number].Word;
                    features[index][feature + 1] += _scores[number].Jump;
                }
            }
        }

        return list.Zip(features, (found, values) =>
            found with
            {
                Features = values,
                Score = Vectors.Dot(values, weights),
            }
        );
    }

    private void Number(ReadOnlySpan<Step> steps)
    {
        for (int index = 0; index < steps.Length; index++)
        {
            ref int number = ref CollectionsMarshal.GetValueRefOrAddDefault(
                _numbers,
                XxHash3.HashToUInt64(MemoryMarshal.AsBytes(steps.Slice(index, 1))),
                out bool known
            );
            if (!known)
            {
                number = _distinct.Count;
                _distinct.Add() = steps[index];
            }

            _uses.Add() = number;
        }
    }
}
