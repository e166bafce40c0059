using Cluster.Engine.Search;
using Cluster.Engine.Systems.Stack.Decoding;
using Cluster.Engine.Systems.Stack.IbmModels;
using Cluster.Engine.Text;

namespace Cluster.Engine.Systems.Stack;

/// <summary>
/// Turns a translation that search found, a list of indexes into <see cref="PieceStore.Words"/>, into a
/// <see cref="Derivation"/>: its tokens with their links, its feature values, and the steps that explain its score.
/// </summary>
internal sealed class DerivationBuilder(StackSystem system, SentenceScorer scorer, PieceStore store)
{
    private const int NotCopied = -1;

    // The entries of an n-best list share most of their words, so each word's tokens are made once.
    private readonly Dictionary<int, TargetToken[]> _tokensByWord = [];
    private readonly List<TargetToken> _target = [];

    public void StartSentence() => _tokensByWord.Clear();

    public Derivation Build(ReadOnlySpan<int> words, Bracket[] brackets, bool withSteps)
    {
        int sourceLength = scorer.Tokens.Length;
        float[] features = new float[scorer.Weights.Length];
        float[] stepScores = withSteps ? new float[words.Length + sourceLength] : [];
        float score = scorer.Score(words, features, stepScores);
        _target.Clear();
        foreach (int word in words)
        {
            _target.AddRange(TokensOf(word));
        }

        DerivationStep[] steps = withSteps
            ? StepTree.Build(Leaves(words, stepScores), brackets, sourceLength, score)
            : [];
        bool isInCoverage = features[StackFeatures.Unknown] == 0;
        return new Derivation([.. _target], features, score, isInCoverage, steps);
    }

    private static string KindOfStep(Cept cept)
    {
        if (cept.IsFiller)
        {
            return "inserted";
        }

        if (cept.IsCopy)
        {
            return "copied";
        }

        int spanLength = cept.Last + 1 - cept.First;
        return cept.Fertility < spanLength ? "gapped" : "word";
    }

    /// <summary>A step for each word in target order, and then for each dropped token.</summary>
    private List<DerivationStep> Leaves(ReadOnlySpan<int> words, float[] stepScores)
    {
        Range nowhere = 0..0;
        List<DerivationStep> steps = [];
        TokenSet covered = default;
        int targetStart = 0;
        for (int i = 0; i < words.Length; i++)
        {
            Cept cept = store.Words[words[i]].Cept;
            Range source = cept.IsFiller ? nowhere : cept.First..(cept.Last + 1);
            int targetEnd = targetStart + TokensOf(words[i]).Length;
            steps.Add(new DerivationStep(source, targetStart..targetEnd, KindOfStep(cept), stepScores[i]));
            covered.Add(cept);
            targetStart = targetEnd;
        }

        for (int position = 0; position < scorer.Tokens.Length; position++)
        {
            if (!covered.Has(position))
            {
                float score = stepScores[words.Length + position];
                steps.Add(new DerivationStep(position..(position + 1), nowhere, "dropped", score));
            }
        }

        return steps;
    }

    private TargetToken[] TokensOf(int word)
    {
        if (!_tokensByWord.TryGetValue(word, out TargetToken[]? tokens))
        {
            tokens = MakeTokens(store.Words[word].Cept);
            _tokensByWord[word] = tokens;
        }

        return tokens;
    }

    private TargetToken[] MakeTokens(Cept cept)
    {
        List<int> sources = [];
        foreach (int position in cept)
        {
            sources.Add(position);
        }

        if (cept.IsCopy)
        {
            return [new TargetToken(scorer.Tokens[cept.First], cept.First, sources)];
        }

        int[] ids = system.Channel.Lexicon.Tokens(cept.Word).ToArray();
        return Array.ConvertAll(ids, id => new TargetToken(system.TargetToken(id), NotCopied, sources));
    }
}
