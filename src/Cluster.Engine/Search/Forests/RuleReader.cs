using System.Runtime.InteropServices;
using Cluster.Engine.Models;
using Cluster.Engine.Models.LanguageModels;
using Cluster.Engine.Text;

namespace Cluster.Engine.Search.Forests;

/// <summary>Recovers from one derivation of the forest its words, their links, the separate feature values and its tree.</summary>
internal sealed class RuleReader(
    Vocabulary target,
    NgramTrie languageModel,
    Forest forest,
    List<Use> uses,
    string[] source,
    float[] features
)
{
    private readonly List<TargetToken> _tokens = [];
    private readonly List<int> _words = [];

    /// <summary>Those of the derivation that was read.</summary>
    public List<Use> Uses { get; } = [];

    public Derivation Read(Branch tree, float score, bool withSteps)
    {
        List<Constituent> top = [];
        Walk(tree, top);
        uint state = languageModel.SentenceStart;
        _words.Add(Vocabulary.SentenceEnd);
        features[RuleFeatures.LanguageModel] =
            NgramTrie.Ln10 * languageModel.Score(ref state, CollectionsMarshal.AsSpan(_words));
        return new Derivation(
            [.. _tokens],
            features,
            score,
            features[RuleFeatures.Unknown] == 0,
            withSteps ? Constituent.Steps(top, new float[source.Length]) : []
        );
    }

    /// <summary>Adds to <paramref name="siblings"/>, in target order, the constituents that a branch ends as.</summary>
    private void Walk(Branch branch, List<Constituent> siblings)
    {
        ForestEdge edge = forest.Edges[branch.Edge];
        if (edge.Rule == ForestBuilder.Join)
        {
            Array.ForEach([.. new[] { branch.First, branch.Second }.OfType<Branch>()], part => Walk(part, siblings));
            return;
        }

        Use use = uses[edge.Rule];
        Uses.Add(use);
        features[RuleFeatures.Own] += use.Own;
        for (int k = 0; k < use.Rule.Features.Length; k++)
        {
            features[k] += use.Rule.Features[k];
        }

        int firstToken = _tokens.Count;
        List<Constituent> children = [];
        foreach ((Output output, Branch? part) in use.Rule.Outputs.Zip(Parts(branch, use.Rule.Outputs.Length)))
        {
            if (output.Slot >= 0)
            {
                Walk(part!, children);
            }
            else
            {
                AddWords(output, use);
            }
        }

        ForestNode node = forest.Nodes[edge.Head];
        siblings.AddRange(
            use.Rule.Label.Length == 0
                ? [children[0] with { Score = children[0].Score + edge.Score }, .. children.Skip(1)]
                :
                [
                    new Constituent(
                        use.Rule.Label,
                        node.Start..node.End,
                        firstToken.._tokens.Count,
                        edge.Score,
                        children
                    )
                    {
                        OwnsWords = true,
                    },
                ]
        );
    }

    /// <summary>Undoes the joins of a rule's outputs.</summary>
    private static Branch?[] Parts(Branch branch, int count)
    {
        var parts = new Branch?[count];
        Branch? rest = branch;
        for (int last = count - 1; last > 0; last--)
        {
            (parts[last], rest) = (rest!.Second, rest.First);
        }

        parts[0] = count == 1 ? branch.First : rest;
        return parts;
    }

    private void AddWords(Output output, Use use)
    {
        _words.AddRange(output.Words);
        _tokens.AddRange(
            use.Rule.IsCopy
                ? [new TargetToken(source[use.Places[0]], use.Places[0], use.Places)]
                : output.Words.Select(
                    (word, j) =>
                        new TargetToken(
                            output.Spelling?[j] ?? target[word].ToString(),
                            -1,
                            Array.ConvertAll(output.Sources[j], place => use.Places[place])
                        )
                )
        );
    }
}
