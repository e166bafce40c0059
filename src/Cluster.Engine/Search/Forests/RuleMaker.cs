using Cluster.Engine.Models;
using Cluster.Engine.Models.LanguageModels;

namespace Cluster.Engine.Search.Forests;

/// <summary>
/// Makes <see cref="Rule"/>s and their words, scored by the weights of the current request. It also gives ids to target
/// words that the vocabulary lacks. One thread owns it.
/// </summary>
internal sealed class RuleMaker(Vocabulary target, NgramTrie languageModel)
{
    private const string CopyLabel = "copied";

    /// <summary>Beyond this many, the ids of unknown words are forgotten, so that memory stays bounded.</summary>
    private const int MostUnknownWords = 1 << 14;

    private readonly Dictionary<string, int> _unknownWords = [];

    public float[] Weights { get; private set; } = [];

    /// <summary>The weight of a log10 probability, which is what the language model gives.</summary>
    public float LanguageModelWeight => Weights[RuleFeatures.LanguageModel] * NgramTrie.Ln10;

    /// <summary>
    /// Changes whenever the rules made so far become invalid, because the weights or the ids of unknown words have
    /// changed. Whoever caches rules must then drop them.
    /// </summary>
    public int Generation { get; private set; }

    public void StartSentence(float[] weights)
    {
        if (weights != Weights || _unknownWords.Count > MostUnknownWords)
        {
            Weights = weights;
            Generation++;
            _unknownWords.Clear();
        }
    }

    /// <summary>The id of a target word. Each word that the vocabulary lacks gets a negative id of its own.</summary>
    public int IdOf(string word)
    {
        int id = target.Find(word);
        if (id != Vocabulary.Unknown)
        {
            return id;
        }

        if (!_unknownWords.TryGetValue(word, out id))
        {
            id = ~_unknownWords.Count;
            _unknownWords.Add(word, id);
        }

        return id;
    }

    /// <summary>A feature vector of zeros.</summary>
    public float[] NewFeatures() => new float[Weights.Length];

    /// <summary>Target words given as text, all of which are linked to the same source elements.</summary>
    public RuleOutput Words(string[] spelling, int[] sources)
    {
        int[] words = Array.ConvertAll(spelling, IdOf);
        int[][] sourcesOfEach = Array.ConvertAll(spelling, _ => sources);
        return Words(words, sourcesOfEach) with { Spelling = spelling };
    }

    /// <summary>Target words given as ids, each with the source elements that it is linked to.</summary>
    public RuleOutput Words(int[] words, int[][] sources)
    {
        uint state = NgramTrie.EmptyContext;
        float estimate = LanguageModelWeight * languageModel.Score(ref state, words);
        return new RuleOutput(RuleOutput.NoSlot, words, sources) { Estimate = estimate };
    }

    /// <summary>
    /// A use that copies a source token. If the token stands for a glossary term, the language model reads the term's
    /// words. The copy counts in <see cref="RuleFeatures.Unknown"/> if the token is <paramref name="unknown"/>.
    /// </summary>
    public RuleUse Copy(string[] tokens, int position, SearchRequest request, bool unknown)
    {
        float[] features = NewFeatures();
        features[RuleFeatures.Unknown] = unknown ? 1 : 0;

        bool isTerm = request.TermsOf(tokens).Any(term => term.Start == position);
        int[] words = isTerm ? request.CopiedWords(tokens, position, target) : [IdOf(tokens[position])];
        int[] onlyElement = [0];
        Rule rule = Make(CopyLabel, [Words(words, [onlyElement])], features) with { IsCopy = true };
        return new RuleUse(rule, [position]);
    }

    /// <summary>Makes a rule. It sets the word penalty in <paramref name="features"/>, and keeps that array.</summary>
    public Rule Make(string label, RuleOutput[] outputs, float[] features)
    {
        features[RuleFeatures.WordPenalty] = 0;
        foreach (RuleOutput output in outputs)
        {
            features[RuleFeatures.WordPenalty] -= output.Words.Length;
        }

        return new Rule(label, outputs, features, Weigh(features));
    }

    /// <summary>The dot product of feature values and the weights.</summary>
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
