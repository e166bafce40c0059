using Cluster.Engine.Search;
using Cluster.Engine.Systems.Stack.IbmModels;
using Cluster.Engine.Text;

namespace Cluster.Engine.Systems.Stack;

/// <summary>Turns the words of a translation into its tokens, their links, the feature values and the steps.</summary>
internal sealed class DerivationBuilder(StackSystem system, Sentence sentence, Pieces pieces)
{
    // The entries of an n-best list share most of their words, so each word's tokens are made once.
    private readonly Dictionary<int, TargetToken[]> _tokens = [];
    private readonly List<TargetToken> _target = [];

    public void StartSentence() => _tokens.Clear();

    /// <summary>The steps are made only if <paramref name="brackets"/> is given.</summary>
    public Derivation Build(ReadOnlySpan<int> words, Bracket[]? brackets)
    {
        float[] features = new float[sentence.Weights.Length];
        float[] gains = brackets is null ? [] : new float[words.Length + sentence.Tokens.Length];
        float score = sentence.Score(words, features, gains);
        _target.Clear();
        foreach (int word in words)
        {
            _target.AddRange(TokensOf(word));
        }

        DerivationStep[] steps = brackets is null
            ? []
            : StepTree.Build(Leaves(words, gains), brackets, sentence.Tokens.Length, score);
        return new Derivation([.. _target], features, score, features[StackFeatures.Unknown] == 0, steps);
    }

    /// <summary>A step for each word in target order, and then for each dropped token.</summary>
    private List<DerivationStep> Leaves(ReadOnlySpan<int> words, float[] gains)
    {
        List<DerivationStep> steps = [];
        TokenSet covered = default;
        for (int i = 0, end = 0; i < words.Length; i++)
        {
            Cept cept = pieces.Words[words[i]].Cept;
            string kind =
                cept.Mask == 0 ? "inserted"
                : cept.Word == Cept.Copied ? "copied"
                : cept.Fertility <= cept.Last - cept.First ? "gapped"
                : "word";
            steps.Add(
                new DerivationStep(
                    cept.Mask == 0 ? ..0 : cept.First..(cept.Last + 1),
                    end..(end += TokensOf(words[i]).Length),
                    kind,
                    gains[i]
                )
            );
            foreach (int position in cept)
            {
                covered.Add(position);
            }
        }

        for (int position = 0; position < sentence.Tokens.Length; position++)
        {
            if (!covered.Has(position))
            {
                steps.Add(new DerivationStep(position..(position + 1), ..0, "dropped", gains[words.Length + position]));
            }
        }

        return steps;
    }

    private TargetToken[] TokensOf(int word)
    {
        if (!_tokens.TryGetValue(word, out TargetToken[]? tokens))
        {
            Cept cept = pieces.Words[word].Cept;
            List<int> sources = [];
            foreach (int position in cept)
            {
                sources.Add(position);
            }

            _tokens[word] = tokens =
                cept.Word == Cept.Copied
                    ? [new TargetToken(sentence.Tokens[cept.First], cept.First, sources)]
                    :
                    [
                        .. system
                            .Channel.Lexicon.Tokens(cept.Word)
                            .ToArray()
                            .Select(token => new TargetToken(system.TargetToken(token), -1, sources)),
                    ];
        }

        return tokens;
    }
}
