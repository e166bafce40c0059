using Cluster.Engine.Models;
using Cluster.Engine.Models.LanguageModels;

namespace Cluster.Engine.Search.Forests;

/// <summary>Makes rules, weighed for the current sentence. One thread owns it.</summary>
internal sealed class RuleMaker(Vocabulary target, NgramTrie languageModel)
{
    private const int MostUnknownWords = 1 << 14;

    private readonly Dictionary<string, int> _unknownWords = [];

    public float[] Weights { get; private set; } = [];

    public float LanguageModelWeight => Weights[RuleFeatures.LanguageModel] * NgramTrie.Ln10;

    /// <summary>Changes whenever the rules made so far must be dropped.</summary>
    public int Generation { get; private set; }

    public void StartSentence(float[] weights)
    {
        if (weights != Weights || _unknownWords.Count > MostUnknownWords)
        {
            (Weights, Generation) = (weights, Generation + 1);
            _unknownWords.Clear();
        }
    }

    public int IdOf(string word) =>
        target.Find(word) is var id and not Vocabulary.Unknown ? id
        : _unknownWords.TryGetValue(word, out id) ? id
        : _unknownWords[word] = ~_unknownWords.Count;

    public float[] NewFeatures() => new float[Weights.Length];

    public Output Words(string[] spelling, int[] sources) =>
        Words(Array.ConvertAll(spelling, IdOf), Array.ConvertAll(spelling, _ => sources)) with
        {
            Spelling = spelling,
        };

    public Output Words(int[] words, int[][] sources)
    {
        uint state = NgramTrie.EmptyContext;
        return new Output(-1, words, sources)
        {
            Estimate = LanguageModelWeight * languageModel.Score(ref state, words),
        };
    }

    /// <summary>The use that copies a token, or the term that it stands for.</summary>
    public Use Copy(string[] tokens, int position, SearchRequest request, bool unknown)
    {
        float[] features = NewFeatures();
        features[RuleFeatures.Unknown] = unknown ? 1 : 0;
        int[] words = request.TermsOf(tokens).Any(term => term.Start == position)
            ? request.CopiedWords(tokens, position, target)
            : [IdOf(tokens[position])];
        return new Use(
            Make(
                "copied",
                [
                    Words(
                        words,
                        [
                            [0],
                        ]
                    ),
                ],
                features
            ) with
            {
                IsCopy = true,
            },
            [position]
        );
    }

    /// <summary>Sets the word penalty in <paramref name="features"/>, and keeps the array.</summary>
    public Rule Make(string label, Output[] outputs, float[] features)
    {
        features[RuleFeatures.WordPenalty] = 0;
        foreach (Output output in outputs)
        {
            features[RuleFeatures.WordPenalty] -= output.Words.Length;
        }

        return new Rule(label, outputs, features, Weigh(features));
    }

    public float Weigh(ReadOnlySpan<float> features)
    {
        float score = 0;
        for (int k = 0; k < features.Length; k++)
        {
            score += Weights[k] * features[k];
        }

        return score;
    }
}
