using Cluster.Engine.Models;
using Cluster.Engine.Models.LanguageModels;
using Cluster.Engine.Primitives;
using Cluster.Engine.Search;
using Cluster.Engine.Systems.Stack.IbmModels;
using Cluster.Engine.Text;

namespace Cluster.Engine.Systems.Stack.Decoding;

/// <summary>
/// Holds the sentence that a thread is translating, and is the one place where <see cref="StackFeatures"/> are worked
/// out. It gives search estimates for single words, and gives a whole translation its exact score. A word is an index
/// into <see cref="PieceStore.Words"/>.
/// </summary>
internal sealed class SentenceScorer(StackSystem system, PieceStore store)
{
    private readonly Arena<int> _sourceIds = new();
    private readonly Arena<Cept> _targetCepts = new();
    private SearchRequest _request = new([], null, 1);

    /// <summary>The source tokens.</summary>
    public string[] Tokens { get; private set; } = [];

    /// <summary>The ids of the source tokens in the source vocabulary.</summary>
    public ReadOnlySpan<int> SourceIds => _sourceIds.Items;

    public float[] Weights => _request.Weights;

    /// <summary>The weight for the language model's own scores, which are logarithms to base 10.</summary>
    public float LanguageModelWeight { get; private set; }

    /// <summary>Takes a sentence, and leaves only the fillers in the store.</summary>
    public void StartSentence(string[] tokens, SearchRequest request)
    {
        _request = request;
        Tokens = tokens;
        LanguageModelWeight = request.Weights[StackFeatures.LanguageModel] * NgramTrie.Ln10;
        _sourceIds.Count = 0;
        foreach (string token in tokens)
        {
            _sourceIds.Add() = system.Source.Find(token);
        }

        store.Clear();
        foreach (Filler filler in system.Channel.Lexicon.Fillers)
        {
            AddWord(Cept.OfFiller(filler.Word), inverse: 0, direct: 0, insertion: filler.LogProb);
        }
    }

    /// <summary>Adds a <see cref="TargetWord"/> to the store, and returns its index.</summary>
    public int AddWord(Cept cept, float inverse, float direct, float insertion = 0)
    {
        ReadOnlySpan<int> tokens = cept.IsCopy
            ? _request.CopiedWords(Tokens, cept.First, system.Target)
            : system.Channel.Lexicon.Tokens(cept.Word);
        var storedTokens = new Slice(store.Tokens.Count, tokens.Length);
        foreach (int token in tokens)
        {
            store.Tokens.Add() = system.Ngrams.KnownOrUnknown(token);
        }

        store.Words.Add() = new TargetWord(cept, storedTokens, inverse, direct, insertion);
        return store.Words.Count - 1;
    }

    /// <summary>A word's weighted score, without the language model and with an estimate for its place.</summary>
    public float EstimateWord(int word)
    {
        Span<float> features = stackalloc float[Weights.Length];
        Cept cept = store.Words[word].Cept;
        StructureScore structure = cept.IsFiller ? default : system.Channel.Estimate(cept, SourceIds);
        AddWordFeatures(features, store.Words[word], structure);
        return Vectors.Dot(features, Weights);
    }

    /// <summary>The weighted score of dropping the token at a position, if no other token is dropped.</summary>
    public float EstimateDropping(int position)
    {
        Span<float> features = stackalloc float[Weights.Length];
        StructureScore one = system.Channel.ScoreEmptyWord(1, Tokens.Length);
        StructureScore none = system.Channel.ScoreEmptyWord(0, Tokens.Length);
        AddDroppedFeatures(features, position);
        StackFeatures.Add(features, new StructureScore(one.Order - none.Order, one.Fertility - none.Fertility));
        return Vectors.Dot(features, Weights);
    }

    /// <summary>The weighted score that the language model gives to some words when nothing precedes them.</summary>
    public float ScoreWithoutContext(ReadOnlySpan<int> words)
    {
        uint state = NgramTrie.EmptyContext;
        float logProb = 0;
        foreach (int word in words)
        {
            logProb += system.Ngrams.Score(ref state, store.TokensOf(store.Words[word].Tokens));
        }

        return LanguageModelWeight * logProb;
    }

    /// <summary>The exact weighted score of a whole translation.</summary>
    /// <param name="words">Its words in order.</param>
    /// <param name="features">Receives its feature values.</param>
    /// <param name="stepScores">
    /// Unless it is empty, it receives the score that each word added, and after those, at each dropped token's
    /// position, the score that dropping it added. The rest of the score belongs to the whole sentence.
    /// </param>
    public float Score(ReadOnlySpan<int> words, Span<float> features, Span<float> stepScores = default)
    {
        features.Clear();
        Span<Cept> target = _targetCepts.Reset(words.Length);
        for (int i = 0; i < words.Length; i++)
        {
            target[i] = store.Words[words[i]].Cept;
        }

        TokenSet covered = default;
        uint state = system.Ngrams.SentenceStart;
        float recordedScore = 0;
        for (int i = 0; i < words.Length; i++)
        {
            ref TargetWord word = ref store.Words[words[i]];
            features[StackFeatures.LanguageModel] +=
                NgramTrie.Ln10 * system.Ngrams.Score(ref state, store.TokensOf(word.Tokens));
            AddWordFeatures(features, word, system.Channel.Score(target, i, SourceIds));
            RecordStep(stepScores, i, features, ref recordedScore);
            covered.Add(word.Cept);
        }

        for (int position = 0; position < Tokens.Length; position++)
        {
            if (!covered.Has(position))
            {
                AddDroppedFeatures(features, position);
                RecordStep(stepScores, words.Length + position, features, ref recordedScore);
            }
        }

        features[StackFeatures.LanguageModel] +=
            NgramTrie.Ln10 * system.Ngrams.Score(ref state, Vocabulary.SentenceEnd);
        int droppedCount = (int)features[StackFeatures.Dropped];
        StackFeatures.Add(features, system.Channel.ScoreEmptyWord(droppedCount, Tokens.Length));
        return Vectors.Dot(features, Weights);
    }

    /// <summary>Gives a step the part of the score so far that no earlier step has been given.</summary>
    private void RecordStep(Span<float> stepScores, int step, ReadOnlySpan<float> features, ref float recordedScore)
    {
        if (!stepScores.IsEmpty)
        {
            stepScores[step] = Vectors.Dot(features, Weights) - recordedScore;
            recordedScore += stepScores[step];
        }
    }

    private void AddWordFeatures(Span<float> features, in TargetWord word, StructureScore structure)
    {
        features[StackFeatures.Inverse] += word.Inverse;
        features[StackFeatures.Direct] += word.Direct;
        features[StackFeatures.WordPenalty] -= word.Tokens.Count;
        features[StackFeatures.Insertion] += word.Insertion;
        if (word.Cept.IsFiller)
        {
            features[StackFeatures.Inserted]++;
        }

        // A placeholder is meant to be copied, so it is no unknown word.
        if (word.Cept.IsCopy && Tokens[word.Cept.First] != Placeholder.Token)
        {
            features[StackFeatures.Unknown]++;
        }

        StackFeatures.Add(features, structure);
    }

    private void AddDroppedFeatures(Span<float> features, int position)
    {
        WordTranslation empty = system.Channel.Lexicon.EmptyWordOf(_sourceIds[position]);
        features[StackFeatures.Inverse] += empty.Inverse;
        features[StackFeatures.Direct] += empty.Direct;
        features[StackFeatures.Dropped]++;
    }
}
