using System.Runtime.InteropServices;
using Cluster.Engine.Models;
using Cluster.Engine.Models.LanguageModels;
using Cluster.Engine.Primitives;
using Cluster.Engine.Search;
using Cluster.Engine.Search.Charts;
using Cluster.Engine.Search.Forests;
using Cluster.Engine.Text;

namespace Cluster.Engine.Systems.Itg;

/// <summary>Recovers from a derivation of the forest its words, their links, the separate feature values and its tree.</summary>
internal sealed class TreeReader(
    Vocabulary target,
    EntryStore entries,
    Forest forest,
    ChartGrammar grammar,
    List<Leaf> leaves
)
{
    private readonly List<TargetToken> _tokens = [];
    private readonly List<int> _words = [];
    private readonly Arena<bool> _translated = new();

    public Derivation Read(Branch tree, float score, string[] source, Skip[] skips, SearchRequest request)
    {
        _tokens.Clear();
        _words.Clear();
        _translated.Reset(source.Length).Clear();
        float[] features = new float[request.Weights.Length];
        List<Constituent>? top = request.WithSteps ? [] : null;
        Walk(tree, source, features, top);
        for (int i = 0; i < source.Length; i++)
        {
            if (!_translated[i])
            {
                features[ChannelFeatures.Skipped]++;
                features[ChannelFeatures.SkipLogProb] += skips[i].LogProb;
                features[ChannelFeatures.Unknown] += skips[i].Unknown;
            }
        }

        uint state = entries.LanguageModel.SentenceStart;
        _words.Add(Vocabulary.SentenceEnd);
        features[ChannelFeatures.LanguageModel] =
            NgramTrie.Ln10 * entries.LanguageModel.Score(ref state, CollectionsMarshal.AsSpan(_words));
        DerivationStep[] steps = top is null
            ? []
            : Constituent.Steps(top, Array.ConvertAll(skips, skip => skip.Score(request.Weights)));
        return new Derivation([.. _tokens], features, score, features[ChannelFeatures.Unknown] == 0, steps);
    }

    /// <summary>Adds to <paramref name="siblings"/>, in target order, the constituents that a branch ends as.</summary>
    private void Walk(Branch branch, string[] source, float[] features, List<Constituent>? siblings)
    {
        ForestEdge edge = forest.Edges[branch.Edge];
        int firstToken = _tokens.Count;
        if (branch.First is null)
        {
            ForestNode node = forest.Nodes[edge.Head];
            AddLeaf(leaves[edge.Rule], node.Start, node.End, source, features);
            siblings?.Add(
                new Constituent(
                    leaves[edge.Rule].Label,
                    node.Start..node.End,
                    firstToken.._tokens.Count,
                    edge.Score,
                    []
                )
            );
            return;
        }

        int firstChild = siblings?.Count ?? 0;
        Walk(branch.First, source, features, siblings);
        if (branch.Second is not null)
        {
            Walk(branch.Second, source, features, siblings);
            features[ChannelFeatures.Inverted] +=
                forest.Nodes[edge.Second].End > 0 && forest.Nodes[edge.Second].End <= forest.Nodes[edge.First].Start
                    ? 1
                    : 0;
        }

        ChartRule rule = grammar.Rules[edge.Rule];
        AddGrammar(rule.LogProb, features);
        for (int i = 0; siblings is not null && i < rule.Labels.Length; i++)
        {
            var parent = Constituent.Over(
                rule.Labels[i],
                i + 1 == rule.Labels.Length ? edge.Score : 0,
                siblings[firstChild..]
            );
            siblings.RemoveRange(firstChild, siblings.Count - firstChild);
            siblings.Add(parent);
        }
    }

    private void AddLeaf(Leaf leaf, int start, int end, string[] source, float[] features)
    {
        Entry entry = leaf.Entry;
        for (int k = 0; k < entry.Features.Length; k++)
        {
            features[k] += entry.Features[k];
        }

        AddGrammar(leaf.LogProb, features);
        _translated.Items[start..end].Fill(true);
        _words.AddRange(entry.Words);
        entry.Spelling ??= entry.IsCopy
            ? [source[start]]
            : Array.ConvertAll(entry.Words, word => target[word].ToString());
        for (int j = 0; j < entry.Spelling.Length; j++)
        {
            _tokens.Add(
                new TargetToken(entry.Spelling[j], entry.IsCopy ? start : -1, SourcesOf(entry.Links, j, start))
            );
        }
    }

    private static void AddGrammar(float logProb, float[] features)
    {
        if (logProb != 0)
        {
            features[ChannelFeatures.Grammar] += logProb;
        }
    }

    private static int[] SourcesOf(WordLink[] links, int word, int start)
    {
        Span<int> sources = stackalloc int[links.Length];
        int count = 0;
        foreach (WordLink link in links)
        {
            sources[count] = start + link.Source;
            count += link.Target == word ? 1 : 0;
        }

        return sources[..count].ToArray();
    }
}
