using Cluster.Engine.Models;
using Cluster.Engine.Primitives;
using Cluster.Engine.Search.Charts;
using Cluster.Engine.Search.Forests;
using Cluster.Engine.Text;

namespace Cluster.Engine.Systems.Common.Channel;

/// <summary>
/// Interprets one derivation of a <see cref="ChannelChart"/>, for <c>itg</c> or <c>grammatical</c>: it recovers the
/// words, links, features and labels, of which the forest keeps only a number for each edge.
/// <para>
/// For a leaf, that <see cref="ForestEdge.Rule"/> is the index of a <see cref="Leaf"/>, which is a lexicon entry. For
/// any other edge it is the index of a <see cref="Completion"/>, which lists the productions of the grammar that end at
/// the edge. There may be none, because long productions are parsed two symbols at a time, or several, because a chain
/// of unary productions is one edge. Skipped words have no edges: they are the source tokens that no leaf covers.
/// </para>
/// </summary>
internal sealed class ChannelInterpreter(
    Forest forest,
    ChartGrammar grammar,
    List<Leaf> leaves,
    Vocabulary vocabulary,
    string[] source,
    Skip[] skips,
    float[] weights
) : IEdgeInterpreter
{
    private readonly float[] _features = new float[weights.Length];
    private readonly bool[] _isTranslated = new bool[source.Length];

    /// <summary>Only <c>grammatical</c> has it. The features of <c>itg</c> end just before it.</summary>
    private bool HasGrammarFeature => _features.Length > ChannelFeatures.Grammar;

    /// <summary>Adds the features that belong to a leaf's lexicon entry.</summary>
    public void Enter(in ForestEdge edge)
    {
        if (!edge.IsLeaf)
        {
            return;
        }

        float[] entryFeatures = leaves[edge.Rule].Entry.Features;
        for (int k = 0; k < entryFeatures.Length; k++)
        {
            _features[k] += entryFeatures[k];
        }

        ForestNode node = forest.Nodes[edge.Head];
        _isTranslated.AsSpan(node.Start..node.End).Fill(true);
    }

    public void AddTokens(in ForestEdge leaf, List<TargetToken> tokens)
    {
        Entry entry = leaves[leaf.Rule].Entry;
        int start = forest.Nodes[leaf.Head].Start;
        if (entry.IsCopy)
        {
            tokens.Add(new TargetToken(source[start], start, SourcesOf(entry, 0, start)));
            return;
        }

        entry.Spelling ??= Array.ConvertAll(entry.Words, word => vocabulary[word].ToString());
        for (int j = 0; j < entry.Spelling.Length; j++)
        {
            tokens.Add(new TargetToken(entry.Spelling[j], TargetToken.NoCopy, SourcesOf(entry, j, start)));
        }
    }

    /// <summary>
    /// Adds the features that belong to the grammar, which scores a leaf by how likely its word is under its symbol.
    /// They are summed here, children first, because another order would round n-best lists' values differently.
    /// </summary>
    public void Leave(in ForestEdge edge)
    {
        if (IsInverted(edge))
        {
            _features[ChannelFeatures.Inverted]++;
        }

        if (HasGrammarFeature)
        {
            float logProb = edge.IsLeaf ? leaves[edge.Rule].LogProb : grammar.Completions[edge.Rule].LogProb;
            _features[ChannelFeatures.Grammar] += logProb;
        }
    }

    public float[] FinishFeatures()
    {
        for (int token = 0; token < source.Length; token++)
        {
            if (!_isTranslated[token])
            {
                _features[ChannelFeatures.Skipped]++;
                _features[ChannelFeatures.SkipLogProb] += skips[token].LogProb;

                // A word with no translation pays the penalty for unknown words when skipped, as it does when copied.
                _features[ChannelFeatures.Unknown] += skips[token].Unknown;
            }
        }

        return _features;
    }

    public List<Constituent> Constituents(in ForestEdge edge, Range target, List<Constituent> children)
    {
        if (edge.IsLeaf)
        {
            ForestNode node = forest.Nodes[edge.Head];
            return [new Constituent(leaves[edge.Rule].Label, node.Start..node.End, target, edge.Score, [])];
        }

        // Each production that the edge completes wraps those before it, and the outermost shows the edge's own
        // score. An edge that completes none only passes its children on, so its score is not shown.
        string[] labels = grammar.Completions[edge.Rule].Labels;
        for (int i = 0; i < labels.Length; i++)
        {
            float score = i == labels.Length - 1 ? edge.Score : 0;
            children = [Constituent.Over(labels[i], score, children)];
        }

        return children;
    }

    /// <summary>An explanation has a step for each skipped word, and picks that step's score from these.</summary>
    public float[] SkipScores() => Array.ConvertAll(skips, skip => skip.Score(weights));

    /// <summary>
    /// The positions in the sentence that one target word of an entry is linked to. The entry's source words begin at
    /// the position <paramref name="start"/>.
    /// </summary>
    private static int[] SourcesOf(Entry entry, int word, int start)
    {
        Span<int> positions = stackalloc int[entry.Links.Length];
        int count = 0;
        foreach (WordLink link in entry.Links)
        {
            if (link.Target == word)
            {
                positions[count] = start + link.Source;
                count++;
            }
        }

        return positions[..count].ToArray();
    }

    /// <summary>Whether the node that is second in the target comes first in the source.</summary>
    private bool IsInverted(in ForestEdge edge)
    {
        if (edge.Second == Forest.None)
        {
            return false;
        }

        // An inserted word has no place in the source, so it is never out of order.
        ForestNode first = forest.Nodes[edge.First];
        ForestNode second = forest.Nodes[edge.Second];
        return first.HasSource && second.HasSource && second.End <= first.Start;
    }
}
