using System.IO.Hashing;
using System.Runtime.InteropServices;
using Cluster.Engine.Primitives;
using Cluster.Engine.Systems.Neural.Networks;

namespace Cluster.Engine.Systems.Neural;

/// <summary>
/// Scores all the translations of an n-best list with one network. They differ in few words, so they share most of
/// their examples, and each distinct example is scored only once. One thread owns it.
/// </summary>
internal sealed class ListScorer
{
    private readonly Arena<NetworkExample> _pairExamples = new();
    private readonly Arena<NetworkExample> _distinctExamples = new();
    private readonly Arena<ExampleScore> _distinctScores = new();

    // From a hash of a distinct example's bytes to its index.
    private readonly Dictionary<ulong, int> _indexByHash = [];

    // For every example of every translation in turn, the index of the distinct example that it equals.
    private readonly Arena<int> _uses = new();

    /// <summary>Returns the sum of each translation's examples' scores.</summary>
    public ExampleScore[] Score(AffiliatedPair[] pairs, Network network, NetworkRole role)
    {
        _indexByHash.Clear();
        _distinctExamples.Count = 0;
        _uses.Count = 0;
        foreach (AffiliatedPair pair in pairs)
        {
            AddExamples(pair, role);
        }

        network.Score(_distinctExamples.Items, _distinctScores.Reset(_distinctExamples.Count));
        var totals = new ExampleScore[pairs.Length];
        ReadOnlySpan<int> usesLeft = _uses.Items;
        for (int index = 0; index < pairs.Length; index++)
        {
            int exampleCount = pairs[index].Produced(role).ExampleCount;
            totals[index] = Sum(usesLeft[..exampleCount]);
            usesLeft = usesLeft[exampleCount..];
        }

        return totals;
    }

    private void AddExamples(AffiliatedPair pair, NetworkRole role)
    {
        AffiliatedSide given = pair.Given(role);
        AffiliatedSide produced = pair.Produced(role);
        Span<NetworkExample> examples = _pairExamples.Reset(produced.ExampleCount);
        NetworkExample.FillSentence(given.Words, produced.Words, produced.Origins, role.RunsBackwards, examples);
        for (int i = 0; i < examples.Length; i++)
        {
            ulong hash = XxHash3.HashToUInt64(MemoryMarshal.AsBytes(examples.Slice(i, 1)));
            ref int distinctIndex = ref CollectionsMarshal.GetValueRefOrAddDefault(
                _indexByHash,
                hash,
                out bool isKnown
            );
            if (!isKnown)
            {
                distinctIndex = _distinctExamples.Count;
                _distinctExamples.Add() = examples[i];
            }

            _uses.Add() = distinctIndex;
        }
    }

    private ExampleScore Sum(ReadOnlySpan<int> uses)
    {
        float words = 0;
        float jumps = 0;
        foreach (int distinctIndex in uses)
        {
            words += _distinctScores[distinctIndex].Word;
            jumps += _distinctScores[distinctIndex].Jump;
        }

        return new ExampleScore(words, jumps);
    }
}
