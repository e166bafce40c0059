using Cluster.Engine.Models;
using Cluster.Engine.Text;

namespace Cluster.Engine.Search.Forests;

/// <summary>
/// Interprets one derivation of a forest that a <see cref="ForestBuilder"/> made, in which an edge is either the use of
/// a rule or a part of one. Rules share the leaves of their words, so a leaf does not say how its words are linked.
/// That is found from the innermost use around it, whose outputs of words come up in the same order as its leaves.
/// </summary>
/// <param name="forest">The forest.</param>
/// <param name="usesInForest">The builder's <see cref="ForestBuilder.Uses"/>.</param>
/// <param name="target">The target vocabulary.</param>
/// <param name="source">The tokens of the sentence.</param>
/// <param name="features">A vector of zeros, in which the features are added up.</param>
internal sealed class RuleInterpreter(
    Forest forest,
    List<RuleUse> usesInForest,
    Vocabulary target,
    string[] source,
    float[] features
) : IEdgeInterpreter
{
    // The uses that have been entered and not yet left, with the innermost on top.
    private readonly Stack<OpenUse> _open = [];

    /// <summary>The uses that the derivation is made of, each before those under it.</summary>
    public List<RuleUse> Uses { get; } = [];

    public void Enter(in ForestEdge edge)
    {
        if (edge.Rule == ForestBuilder.Join)
        {
            return;
        }

        RuleUse use = usesInForest[edge.Rule];
        Uses.Add(use);
        _open.Push(new OpenUse(use, NextOutput: 0));
        features[RuleFeatures.PerUse] += use.PerUseValue;
        for (int k = 0; k < use.Rule.Features.Length; k++)
        {
            features[k] += use.Rule.Features[k];
        }
    }

    public void AddTokens(in ForestEdge leaf, List<TargetToken> tokens)
    {
        (RuleUse use, int next) = _open.Pop();
        int index = Array.FindIndex(use.Rule.Outputs, next, output => output.IsWords);
        _open.Push(new OpenUse(use, index + 1));
        if (use.Rule.IsCopy)
        {
            int position = use.Places[0];
            tokens.Add(new TargetToken(source[position], position, use.Places));
            return;
        }

        RuleOutput words = use.Rule.Outputs[index];
        for (int j = 0; j < words.Words.Length; j++)
        {
            string text = words.Spelling?[j] ?? target[words.Words[j]].ToString();
            int[] positions = Array.ConvertAll(words.Sources[j], element => use.Places[element]);
            tokens.Add(new TargetToken(text, TargetToken.NoCopy, positions));
        }
    }

    public void Leave(in ForestEdge edge)
    {
        if (edge.Rule != ForestBuilder.Join)
        {
            _open.Pop();
        }
    }

    public float[] FinishFeatures() => features;

    public List<Constituent> Constituents(in ForestEdge edge, Range target, List<Constituent> children)
    {
        if (edge.Rule == ForestBuilder.Join)
        {
            return children;
        }

        string label = usesInForest[edge.Rule].Rule.Label;
        if (label.Length == 0)
        {
            // The rule is left out of the tree, and its first child shows its score.
            children[0] = children[0] with { Score = children[0].Score + edge.Score };
            return children;
        }

        ForestNode head = forest.Nodes[edge.Head];
        return [new Constituent(label, head.Start..head.End, target, edge.Score, children) { OwnsWords = true }];
    }

    /// <summary>A rule that drops a word has the cost in its own score, so a skipped word has none to show.</summary>
    public float[] SkipScores() => new float[source.Length];

    /// <summary>A use that is being read, and the index from which to look for its next output of words.</summary>
    private readonly record struct OpenUse(RuleUse Use, int NextOutput);
}
