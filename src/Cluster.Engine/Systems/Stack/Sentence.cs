using Cluster.Engine.Models.LanguageModels;
using Cluster.Engine.Primitives;
using Cluster.Engine.Search;
using Cluster.Engine.Systems.Stack.IbmModels;
using Cluster.Engine.Text;

namespace Cluster.Engine.Systems.Stack;

/// <summary>The sentence that a thread is translating, and the one place where the features of its words are worked out.</summary>
internal sealed class Sentence(StackSystem system, Pieces pieces)
{
    private readonly Arena<int> _ids = new();
    private readonly Arena<Cept> _target = new();
    private SearchRequest _request = new([], null, 1);

    public string[] Tokens { get; private set; } = [];

    public float[] Weights => _request.Weights;

    public ReadOnlySpan<int> Ids => _ids.Items;

    /// <summary>The weight of a log10 probability of the language model.</summary>
    public float LanguageModelWeight { get; private set; }

    public void Start(string[] tokens, SearchRequest request)
    {
        (_request, Tokens, LanguageModelWeight) = (
            request,
            tokens,
            request.Weights[StackFeatures.LanguageModel] * StackFeatures.Ln10
        );
        _ids.Count = 0;
        foreach (string token in tokens)
        {
            _ids.Add() = system.Source.Find(token);
        }

        pieces.Clear();
        foreach (Filler filler in system.Channel.Lexicon.Fillers)
        {
            AddWord(new Cept(filler.Word, 0, 0), 0, 0, filler.LogProb);
        }
    }

    /// <summary>Adds to <see cref="Pieces.Words"/>, and returns the index.</summary>
    public int AddWord(Cept cept, float inverse, float direct, float insertion = 0)
    {
        ReadOnlySpan<int> tokens =
            cept.Word == Cept.Copied
                ? _request.CopiedWords(Tokens, cept.First, system.Target)
                : system.Channel.Lexicon.Tokens(cept.Word);
        pieces.Words.Add() = new TargetWord(
            cept,
            new Slice(pieces.Tokens.Count, tokens.Length),
            inverse,
            direct,
            insertion
        );
        foreach (int token in tokens)
        {
            pieces.Tokens.Add() = system.LanguageModel.Known(token);
        }

        return pieces.Words.Count - 1;
    }

    /// <summary>A word's weighted score, without the language model and with an estimate for its place.</summary>
    public float Estimate(int word)
    {
        Span<float> features = stackalloc float[Weights.Length];
        Cept cept = pieces.Words[word].Cept;
        AddFeatures(features, pieces.Words[word], cept.Mask == 0 ? default : system.Channel.Estimate(cept, Ids));
        return Vectors.Dot(features, Weights);
    }

    /// <summary>The weighted score of leaving a token to the empty word, if it is the only one.</summary>
    public float EstimateDropped(int position)
    {
        Span<float> features = stackalloc float[Weights.Length];
        (Structure one, Structure none) = (
            system.Channel.ScoreEmpty(1, Tokens.Length),
            system.Channel.ScoreEmpty(0, Tokens.Length)
        );
        AddDropped(features, position);
        StackFeatures.Add(features, new Structure(one.Order - none.Order, one.Fertility - none.Fertility));
        return Vectors.Dot(features, Weights);
    }

    /// <summary>The weighted score that the language model gives to words with no context.</summary>
    public float ScoreAlone(ReadOnlySpan<int> words)
    {
        uint state = NgramTrie.EmptyContext;
        float logProb = 0;
        foreach (int word in words)
        {
            logProb += system.LanguageModel.Score(ref state, pieces.TokensOf(pieces.Words[word].Tokens));
        }

        return LanguageModelWeight * logProb;
    }

    /// <summary>
    /// The exact features and score of a whole translation. Unless <paramref name="gains"/> is empty, it gets what each
    /// word added, and after the words, what each source token added by being dropped. The rest belongs to the whole sentence.
    /// </summary>
    public float Score(ReadOnlySpan<int> words, Span<float> features, Span<float> gains = default)
    {
        features.Clear();
        Span<Cept> target = _target.Reset(words.Length);
        for (int i = 0; i < words.Length; i++)
        {
            target[i] = pieces.Words[words[i]].Cept;
        }

        TokenSet covered = default;
        uint state = system.LanguageModel.SentenceStart;
        float before = 0;
        for (int i = 0; i < words.Length; i++)
        {
            ref TargetWord word = ref pieces.Words[words[i]];
            features[StackFeatures.LanguageModel] +=
                StackFeatures.Ln10 * system.LanguageModel.Score(ref state, pieces.TokensOf(word.Tokens));
            AddFeatures(features, word, system.Channel.Score(target, i, Ids));
            Note(gains, i, features);
            foreach (int position in word.Cept)
            {
                covered.Add(position);
            }
        }

        for (int position = 0; position < Tokens.Length; position++)
        {
            if (!covered.Has(position))
            {
                AddDropped(features, position);
                Note(gains, words.Length + position, features);
            }
        }

        features[StackFeatures.LanguageModel] +=
            StackFeatures.Ln10 * system.LanguageModel.Score(ref state, Models.Vocabulary.SentenceEnd);
        StackFeatures.Add(features, system.Channel.ScoreEmpty((int)features[StackFeatures.Dropped], Tokens.Length));
        return Vectors.Dot(features, Weights);

        void Note(Span<float> into, int index, ReadOnlySpan<float> soFar)
        {
            if (!into.IsEmpty)
            {
                into[index] = Vectors.Dot(soFar, Weights) - before;
                before += into[index];
            }
        }
    }

    private void AddFeatures(Span<float> features, in TargetWord word, Structure structure)
    {
        features[StackFeatures.Inverse] += word.Inverse;
        features[StackFeatures.Direct] += word.Direct;
        features[StackFeatures.WordPenalty] -= word.Tokens.Count;
        features[StackFeatures.Insertion] += word.Insertion;
        features[StackFeatures.Inserted] += word.Cept.Mask == 0 ? 1 : 0;

        // A placeholder is meant to be copied.
        features[StackFeatures.Unknown] +=
            word.Cept.Word == Cept.Copied && Tokens[word.Cept.First] != Placeholder.Token ? 1 : 0;
        StackFeatures.Add(features, structure);
    }

    private void AddDropped(Span<float> features, int position)
    {
        WordTranslation empty = system.Channel.Lexicon.Translations(_ids[position])[0];
        features[StackFeatures.Inverse] += empty.Inverse;
        features[StackFeatures.Direct] += empty.Direct;
        features[StackFeatures.Dropped]++;
    }
}
